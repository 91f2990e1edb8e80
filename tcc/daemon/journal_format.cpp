#include "tcc/daemon/journal_format.hpp"

#include "proto/fields.hpp"

namespace railmesh::wire {

void fields(Copy<v1::TrainJournal::Progress> copy, tcc::Progress& it) {
  copy(FIELD(leg), it.leg);
  copy(FIELD(stages), it.stages);
  copy(FIELD(asking), it.asking);
  copy(FIELD(claims), it.claims);
  copy(FIELD(pending), it.pending);
  copy(FIELD(approaches), it.approaches);
  copy(FIELD(cleared), it.cleared);
}

void fields(Copy<v1::TrainJournal::Anchor> copy, tcc::Anchor& it) {
  copy(FIELD(low), it.head.low);
  copy(FIELD(high), it.head.high);
  copy(FIELD(odometer), it.odometer);
}

void fields(Copy<v1::TrainJournal> copy, tcc::Durable& it) {
  tcc::Ledger& ledger = it.core.ledger;
  copy(FIELD(commissioned), ledger.commissioned);
  copy(FIELD(latest), ledger.latest);
  copy(FIELD(progress), it.core.progress);
  copy(FIELD(links), ledger.links);
  copy(FIELD(anchor), it.anchor);
  copy(FIELD(next_call), it.next_call);
  copy(FIELD(calls), it.calls);
  copy(FIELD(held), it.held);
  copy(FIELD(cancelling), it.cancelling);
  copy(FIELD(retired), it.retired);
  copy(FIELD(life), ledger.life);
  copy.finite(FIELD(dwell_left), it.dwell_left);
  copy.check(it.dwell_left >= 0);
}

Codec<tcc::Durable> codec(For<tcc::Durable> /*unused*/) {
  return codec_through<v1::TrainJournal, tcc::Durable>();
}

}  // namespace railmesh::wire
