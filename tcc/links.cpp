#include "tcc/links.hpp"

namespace railmesh::tcc {
namespace {

Way way_of(const Network& network, const Entry& entry) {
  return entry.from && entry.onto ? network[entry.box].way_between(*entry.from, *entry.onto) : Way{};
}

// The headings for which the train believes that a box at an end of the segment has reserved it.
Direction reserved_at(const Network& network, const Links& links, SegmentId segment, BoxId end) {
  if (!network[end].has_controller()) return Direction::both;  // no train comes from a buffer stop
  return held_at(links, end).reserved[*network[end].track_of(segment)];
}

// The boxes keep each segment's direction, and reserve it only for headings that it allows.
bool direction_allows(const Network& network, const Links& links, const Entry& entry) {
  if (!entry.onto) return true;
  const auto against = [&](BoxId end) {
    return reserved_at(network, links, *entry.onto, end) == only(opposite(entry.heading));
  };
  return !against(network[*entry.onto].a_box) && !against(network[*entry.onto].b_box);
}

bool reserved_at_both_ends(const Network& network, const Links& links, const Entry& entry) {
  if (!entry.onto) return true;
  const Segment& segment = network[*entry.onto];
  return reserved_at(network, links, *entry.onto, segment.a_box) != Direction::none &&
         reserved_at(network, links, *entry.onto, segment.b_box) != Direction::none;
}

bool lock_confirmed(const Network& network, const Links& links, const Entry& entry, Seconds since) {
  return !unconfirmed(network, links, entry, since);
}

bool confirmed_for(const Links& links, BoxId box, Way way, Seconds since) {
  const auto place = find_link(links, box);
  return place && links.ledger.links[*place].held.locked_way() == way &&
         links.contacts[*place].confirmed.value_or(-kInfinity) >= since;
}

// Meets SAFE-13: nothing is given up that is under the train or within its reach.
Claims keep_within_reach(const Network& network, BoxId box, const Claims& before, Claims wanted,
                         const Reach& reach) {
  for (const SegmentId segment : reach.segments) {
    const auto track = network[box].track_of(segment);
    if (track && wanted.reserved[*track] == Direction::none)
      wanted.reserved[*track] = before.reserved[*track];
  }
  for (const Entry& entry : reach.entries) {
    const Way way = way_of(network, entry);
    if (entry.box == box && before.lock && before.lock->way == way) wanted.lock = before.lock;
    for (const Flank& flank : network[entry.box].flanks) {
      if (flank.way == way && flank.point == box && before.flank == flank.lies) wanted.flank = before.flank;
    }
  }
  return wanted;
}

std::size_t open_link(Links& links, BoxId box) {
  auto& all = links.ledger.links;
  const auto place = std::ranges::lower_bound(all, box, {}, &Link::box) - all.begin();
  if (!find_link(links, box)) {
    all.insert(all.begin() + place, Link{.box = box});
    links.contacts.insert(links.contacts.begin() + place, Contact{});
  }
  return place;
}

}  // namespace

// Meets SAFE-11. These are the three conditions of Haxthausen and Peleska.
bool may_enter(const Network& network, const Links& links, const Entry& entry, Seconds since) {
  return direction_allows(network, links, entry) && reserved_at_both_ends(network, links, entry) &&
         lock_confirmed(network, links, entry, since);
}

std::optional<BoxId> unconfirmed(const Network& network, const Links& links, const Entry& entry,
                                 Seconds since) {
  const Way way = way_of(network, entry);
  if (!held_at(links, entry.box).lock || !confirmed_for(links, entry.box, way, since)) return entry.box;
  for (const Flank& flank : network[entry.box].flanks) {
    if (flank.way == way && !confirmed_for(links, flank.point, flank.lies, since)) return flank.point;
  }
  return std::nullopt;
}

std::optional<std::size_t> find_link(const Links& links, BoxId box) {
  const auto& all = links.ledger.links;
  const auto found = std::ranges::lower_bound(all, box, {}, &Link::box);
  if (found == all.end() || found->box != box) return std::nullopt;
  return found - all.begin();
}

Claims wanted_of(const Links& links, BoxId box) {
  const auto place = find_link(links, box);
  return place ? links.ledger.links[*place].wants.claims : Claims{};
}

Claims held_at(const Links& links, BoxId box) {
  const auto place = find_link(links, box);
  return place ? links.ledger.links[*place].held : Claims{};
}

bool knows_its_limits(const Links& links) {
  return std::ranges::none_of(links.ledger.links, &Link::limits_unknown);
}

// The clock starts afresh too, so no echo from before the start may count: hence new versions everywhere.
Changes start(Links& links) {
  Ledger& ledger = links.ledger;
  ledger.latest = {ledger.latest.epoch + 1, 0};
  if (ledger.life == Life::unnamed) ledger.life = Life::first;
  links.contacts.assign(ledger.links.size(), {});
  Changes changes{.save = true};
  for (Link& link : ledger.links) {
    link.version = ledger.latest;
    changes.send.push_back(link.box);
  }
  return changes;
}

Request request_on(TrainId train, const Links& links, std::size_t place, Seconds now) {
  const Link& link = links.ledger.links[place];
  return {train, link.box, link.version, link.wants, now, links.ledger.life, links.contacts[place].revision};
}

// Meets SAFE-12 and SAFE-17: a train believes only the newest reply to its current version.
void hear(Links& links, const Reply& reply, Changes& changes) {
  require(links.contacts.size() == links.ledger.links.size(), "every link has its contact");
  const auto place = find_link(links, reply.box);
  if (!place || !may_be_same(reply.life, links.ledger.life)) return;
  Link& link = links.ledger.links[*place];
  Contact& contact = links.contacts[*place];
  if (reply.version != link.version || reply.revision < contact.revision) return;

  const Link before = link;
  link.held = reply.held & link.wants.claims;
  link.limits = reply.limits;
  link.limits_unknown = false;
  link.releasing &= !covers(link.wants.claims, reply.held);
  contact = {.answered = true,
             .revision = reply.revision,
             .confirmed = link.held.locked_way() ? reply.confirmed : std::nullopt,
             .obstacle = reply.obstacle,
             .blocker = reply.blocker,
             .overdue = reply.overdue};
  changes.save |= link != before;
  if (link.wants.claims.empty() && !link.releasing) {
    links.ledger.links.erase(links.ledger.links.begin() + *place);
    links.contacts.erase(links.contacts.begin() + *place);
    changes.save = true;
  } else if (reply.asks_receipt) {
    changes.send.push_back(reply.box);
  }
}

// Meets SAFE-14. If the box missed a release and heard only the next request, it would take the new lock for
// the old one, and count the next passage against the wrong word. And a box locks one way for a train.
bool may_ask(const Links& links, BoxId box, const Claims& more) {
  const auto place = find_link(links, box);
  if (!place) return true;
  const Link& link = links.ledger.links[*place];
  const std::optional<Way> locked = link.wants.claims.locked_way();
  const bool other_way = locked && more.locked_way() && locked != more.locked_way();
  return !link.releasing && !other_way;
}

// `held` is cut down in the same write as `wants`, or a restart could trust a grant that the box has freed.
Link& restate(const Network& network, Links& links, BoxId box, Claims wanted, const Reach& reach,
              Changes& changes) {
  require(links.ledger.commissioned, "a blank train asks for nothing");
  const std::size_t place = open_link(links, box);
  Link& link = links.ledger.links[place];
  Contact& contact = links.contacts[place];
  wanted = keep_within_reach(network, box, link.wants.claims, wanted, reach);
  if (!link.releasing) link.wants.passed.reset();
  link.releasing |= !covers(wanted, link.wants.claims);
  link.held = link.held & wanted;
  link.wants.claims = wanted;
  ++links.ledger.latest.sequence;
  link.version = links.ledger.latest;
  contact = {.revision = contact.revision,
             .confirmed = link.held.locked_way() ? contact.confirmed : std::nullopt};
  changes.save = true;
  if (!contains(changes.send, box)) changes.send.push_back(box);
  return link;
}

}  // namespace railmesh::tcc
