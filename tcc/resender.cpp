#include "tcc/resender.hpp"

namespace railmesh::tcc {
namespace {

constexpr Seconds kRetry = 2;
constexpr unsigned kQuickRetries = 15;  // then the box is down or out of reach, and hurry is of no use
constexpr Seconds kSlowRetry = 6;

// A box tells a waiting train of every change, so these only make up for a lost message.
constexpr Seconds kFirstPoll = 8;
constexpr Seconds kSlowPoll = 25;

// Of the time that a confirmation lasts. Then one of 60 s outlasts an outage of 40 s.
constexpr double kRefreshShare = 0.25;

}  // namespace

void Resender::renew(BoxId box) {
  std::erase_if(sent_, [&](const Sent& sent) { return sent.box == box; });
}

bool Resender::unanswered(BoxId box) const {
  const auto sent = std::ranges::find(sent_, box, &Sent::box);
  return sent != sent_.end() && sent->silent > 2 && sent->polls == 0;
}

Seconds Resender::pause(const Config& config, const Link& link, const Contact& contact,
                        const Sent& sent) const {
  if (!contact.answered) return sent.silent < kQuickRetries ? kRetry : kSlowRetry;
  if (link.releasing || link.held != link.wants.claims) return sent.polls < 2 ? kFirstPoll : kSlowPoll;
  if (!contains(confirm_, link.box)) {
    // A box that has restarted does not know who has yet to hear that a limit is lifted.
    if (link.limits != SpeedLimits{}) return kSlowPoll;
    return kInfinity;
  }
  if (!contact.confirmed) return kFirstPoll;
  return *contact.confirmed < sent.at ? kRetry : kRefreshShare * config.scenario->settings.confirmation;
}

Seconds Resender::collect(const Config& config, const State& state, Seconds now,
                          std::vector<Request>& requests) {
  const auto& links = state.ledger.links;
  Seconds next = kInfinity;
  for (std::size_t i = 0; i < links.size(); ++i) {
    // Both lists are in order of box.
    while (i < sent_.size() && sent_[i].box < links[i].box) sent_.erase(sent_.begin() + i);
    if (i == sent_.size() || sent_[i].box != links[i].box) sent_.insert(sent_.begin() + i, {links[i].box});
    Sent& sent = sent_[i];
    const Contact& contact = state.contacts[i];
    if (sent.silent == 0 || now >= sent.at + pause(config, links[i], contact, sent)) {
      requests.push_back(request_on(config.id, state, i, now));
      sent.at = now;
      ++(contact.answered && sent.silent > 0 ? sent.polls : sent.silent);
    }
    next = std::min(next, sent.at + pause(config, links[i], contact, sent));
  }
  sent_.resize(links.size());
  confirm_.clear();
  return next;
}

}  // namespace railmesh::tcc
