#pragma once

// Hosts one controller. What comes in waits for the field's next sample; the cycle that follows hands it
// all to the controller, and then saves, sets the outputs and speaks, in that order.
//
// A train in real time cannot stop supervising while its disk works. Its saves run on another thread, and
// its cycles go on. All that those decide waits for the disk in the same order, but for what restricts the
// train: see protocol/interim_outputs.hpp.

#include <future>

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

  [[nodiscard]] bool reachable() const { return server_.reachable(); }

 private:
  struct Pending {
    wire::Order order;
    Server::Respond respond;
  };

  // What the cycles since the last save have decided.
  struct Batch {
    Work work;
    std::vector<wire::LoggedCommand> obeyed;
    std::vector<Server::Respond> responders;  // one for each of those
    wire::Status status;
  };

  struct Saving {
    Batch batch;
    Seconds began = 0;
    std::future<void> done;
  };

  struct Meters {
    explicit Meters(Metrics& metrics);
    Metrics::Meter received, sent, commands, field_up, sync_time;
    std::vector<Metrics::Meter> alarms;
  };

  Server::Handlers handlers();
  void receive(const wire::RadioMessage& message);
  void receive(wire::Order order, Server::Respond respond);
  void list_commands(std::uint64_t after, const Server::RespondWithLog& respond);

  void cycle(const Sample& sample);
  void decide(const Sample& sample);
  void conclude(const Sample& sample);
  void carry_out(Batch& batch, const Task& save, const Task& act);
  void save(const std::string& state, const Batch& batch);
  void begin_saving();
  void finish_saving();
  wire::LoggedCommand obey(const wire::Order& order, Work& work);
  void speak(const wire::RadioMessage& message);
  void hang_up_unused();

  void watch_journal();
  void recover();
  void halt(const std::string& why);
  void publish(wire::Status status);
  void announce(Alarms raised, Alarms before);
  void watch_field(const Sample& sample);
  [[nodiscard]] std::string trouble() const;

  Loop& loop_;
  const Scenario& scenario_;
  NodeId node_;
  Logic& logic_;
  bool saves_in_background_;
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
  Batch batch_;
  TrainOutputs saved_outputs_;      // the latest that rest on nothing but the journal
  std::vector<Task> after_saving_;  // for whoever else needs the journal
  std::optional<Saving> saving_;    // while it is there, the journal is its thread's
  Loop::Ticket journal_watch_;
};

}  // namespace railmesh::runtime
