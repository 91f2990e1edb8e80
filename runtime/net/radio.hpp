#pragma once

#include "protocol/messages.hpp"
#include "runtime/config.hpp"
#include "runtime/loop.hpp"

namespace railmesh::runtime {

// A train's side of the radio. It opens a stream when it has something to say, and may lose any message.
class Radio {
 public:
  // Throws InputError if the keys are unusable.
  Radio(Loop& loop, const Config& config, const Scenario& scenario,
        std::function<void(const Reply&)> on_reply);
  ~Radio();

  void send(const Request& request);
  void hang_up(BoxId box);

 private:
  class Grpc;
  std::unique_ptr<Grpc> grpc_;
};

}  // namespace railmesh::runtime
