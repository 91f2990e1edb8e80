#pragma once

// When to send a link's request again. The radio loses messages, and a confirmation runs out.

#include <vector>

#include "tcc/sequencer.hpp"

namespace railmesh::tcc {

class Resender {
 public:
  // The link has news for its box, which goes out at once.
  void renew(BoxId box);

  // The train will soon depend on this box's confirmation. Holds for the next collect() only.
  void keep_confirmed(BoxId box) { confirm_.push_back(box); }

  // Appends the requests that are due, and returns when the next one will be.
  Seconds collect(const Config& config, const State& state, Seconds now, std::vector<Request>& requests);

  // Whether the box has left several requests unanswered.
  [[nodiscard]] bool unanswered(BoxId box) const;

 private:
  struct Sent {
    BoxId box{};
    Seconds at = -kInfinity;
    unsigned silent = 0;  // requests sent with no answer to this version
    unsigned polls = 0;   // and since the answer
  };

  [[nodiscard]] Seconds pause(const Config& config, const Link& link, const Contact& contact,
                              const Sent& sent) const;

  std::vector<Sent> sent_;
  std::vector<BoxId> confirm_;
};

}  // namespace railmesh::tcc
