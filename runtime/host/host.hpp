#pragma once

// Hosts one controller. What comes in waits for the field's next sample; the cycle that follows hands it
// all to the controller, and then saves, sets the outputs and speaks, in that order.

#include "runtime/host/logic.hpp"
#include "runtime/journal/journal.hpp"
#include "runtime/net/publisher.hpp"
#include "runtime/net/radio.hpp"
#include "runtime/net/server.hpp"

namespace railmesh::runtime {

class Host {
 public:
  // The arguments must outlive it. Throws InputError.
  Host(Loop& loop, const Config& config, const Scenario& scenario, NodeId node, Logic& logic);

 private:
  struct Pending {
    wire::Order order;
    Server::Respond respond;
  };

  struct Meters {
    explicit Meters(Metrics& metrics);
    Metrics::Meter received, sent, commands, field_up, sync_time;
    std::vector<Metrics::Meter> alarms;
  };

  Server::Handlers handlers();
  void receive(const wire::RadioMessage& message);
  void receive(wire::Order order, Server::Respond respond);
  std::variant<wire::CommandLog, Unable> list_commands(std::uint64_t after);

  void cycle(const Sample& sample);
  void decide_and_act(const Sample& sample);
  wire::LoggedCommand obey(const wire::Order& order, Work& work);
  void speak(const wire::RadioMessage& message, Seconds now);
  void hang_up_unused(Seconds now);

  void recover();
  void halt(const std::string& why);
  void publish(wire::Status status);
  void announce(Alarms raised, Alarms before);
  void watch_field(const Sample& sample);
  [[nodiscard]] std::string trouble() const;

  const Scenario& scenario_;
  NodeId node_;
  Logic& logic_;
  std::string track_;
  std::uint64_t life_ = new_life();
  Journal journal_;
  Metrics metrics_;
  Meters meters_{metrics_};

  wire::Status status_;  // never ahead of the journal
  std::optional<wire::Status> published_;
  Seconds published_at_ = 0;
  std::optional<std::string> halted_;  // why the journal cannot be written
  Seconds clock_ = 0;
  Seconds retry_at_ = 0;   // by that clock, which a simulator may leave standing
  Seconds halted_at_ = 0;  // real
  std::optional<std::string> field_trouble_;
  std::uint64_t sent_ = 0;
  std::uint64_t heard_ = 0;
  std::map<BoxId, Seconds> spoken_at_;

  std::optional<Publisher> publisher_;
  std::optional<Radio> radio_;
  Server server_;
  std::unique_ptr<Field> field_;
  std::vector<wire::RadioMessage> messages_;
  std::vector<Pending> orders_;
};

}  // namespace railmesh::runtime
