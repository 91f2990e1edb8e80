#include "switchbox/daemon/journal_format.hpp"

#include "proto/fields.hpp"

namespace railmesh::wire {

void fields(Copy<v1::BoxJournal> copy, switchbox::Durable& it) {
  copy(FIELD(commissioned), it.commissioned);
  copy(FIELD(incarnation), it.incarnation);
  copy(FIELD(records), it.records);
  copy(FIELD(queue), it.queue);
  copy(FIELD(rules), it.rules);
  copy(FIELD(action), it.action);
  copy(FIELD(mode), it.mode);
  copy.check(std::ranges::adjacent_find(it.records, std::greater_equal(), &Record::train) ==
             it.records.end());
  for (const TrainId train : it.queue)
    copy.check(std::ranges::binary_search(it.records, train, {}, &Record::train));
}

Codec<switchbox::Durable> codec(For<switchbox::Durable> /*unused*/) {
  return codec_through<v1::BoxJournal, switchbox::Durable>();
}

}  // namespace railmesh::wire
