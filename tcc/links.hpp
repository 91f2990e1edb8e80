#pragma once

// The lower layer of a train's core: what the train wants and believes at each box, and whether that lets
// it enter a segment. It knows the track, and no route. Safety rests on this layer, and not on the sequencer
// above it or on the planner: whatever they ask for, it gives no false permission and gives up nothing in
// use.

#include <optional>
#include <vector>

#include "protocol/status.hpp"

namespace railmesh::tcc {

// What outlives a restart. A default one is a blank train.
struct Ledger {
  bool commissioned = false;
  Version latest;           // that any link has had, so that no version is ever used twice
  std::vector<Link> links;  // by box; one is dropped once nothing is wanted there and the box knows it
  Life life = Life::first;
  bool operator==(const Ledger&) const = default;
};

// What a box has said on a link since the computer started.
struct Contact {
  bool answered = false;  // the link's current version
  Revision revision;
  std::optional<Seconds> confirmed;
  Obstacle obstacle = Obstacle::none;
  std::optional<TrainId> blocker;
  bool overdue = false;
  bool operator==(const Contact&) const = default;
};

struct Links {
  Ledger ledger;
  std::vector<Contact> contacts;  // one for each link
  bool operator==(const Links&) const = default;
};

// Save first: a want that was sent but not saved could be contradicted under the same version.
struct Changes {
  bool save = false;
  std::vector<BoxId> send;  // links with a new version, or a receipt. Any may be sent again at any time.
};

// Passing a box. A level crossing has the same segment on both sides, and a portal has only one.
struct Entry {
  BoxId box{};
  Heading heading = Heading::ab;
  std::optional<SegmentId> from;
  std::optional<SegmentId> onto;
};

// What is under the train, and what it could still run onto.
struct Reach {
  std::vector<SegmentId> segments;
  std::vector<Entry> entries;
};

// The place of a box's link among the links and the contacts.
std::optional<std::size_t> find_link(const Links& links, BoxId box);

// Nothing, where there is no link.
Claims wanted_of(const Links& links, BoxId box);
Claims held_at(const Links& links, BoxId box);

// Begins a life of the computer. The links are default ones but for the ledger, which the journal held.
[[nodiscard]] Changes start(Links& links);

// What to send on the link in this place.
Request request_on(TrainId train, const Links& links, std::size_t place, Seconds now);

// The reply must be to this train.
void hear(Links& links, const Reply& reply, Changes& changes);

// Whether the box may be asked for this now, as well as for what it has been asked for.
bool may_ask(const Links& links, BoxId box, const Claims& more);

// From now on the train wants this of the box, under a new version. Of what it wanted before, it keeps
// whatever lies within its reach. Returns the link, which holds until the next change.
Link& restate(const Network& network, Links& links, BoxId box, Claims wanted, const Reach& reach,
              Changes& changes);

// The box whose confirmation, no older than `since`, the train lacks: the entry's own, or a point that
// protects its flank.
std::optional<BoxId> unconfirmed(const Network& network, const Links& links, const Entry& entry,
                                 Seconds since);

// Whether it has heard the temporary limits of all that it holds.
bool knows_its_limits(const Links& links);

bool may_enter(const Network& network, const Links& links, const Entry& entry, Seconds since);

}  // namespace railmesh::tcc
