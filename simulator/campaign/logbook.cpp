#include "simulator/campaign/logbook.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "formats/files.hpp"

namespace railmesh::campaign {
namespace {

using Entry = nlohmann::json;

constexpr int kLogbookFormat = 1;

std::string digest(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;  // FNV-1a: this guards against mistakes, not against forgery
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

Entry entry_of(const Trial& trial) {
  Entry entry{{"seed", trial.seed},
              {"verdict", name_of(trial.verdict)},
              {"simulated_s", trial.simulated},
              {"faults", Entry::object()},
              {"situations", Entry::array()}};
  for (std::size_t kind = 0; kind < kFaultKinds; ++kind) {
    if (trial.faults[kind] > 0) entry["faults"][std::string(names(FaultKind{})[kind])] = trial.faults[kind];
  }
  for (std::size_t situation = 0; situation < kSituations; ++situation) {
    if (trial.situations[situation]) entry["situations"].push_back(names(Situation{})[situation]);
  }
  if (trial.delayed_by) entry.update({{"delayed_by", name_of(*trial.delayed_by)}, {"delay_s", trial.delay}});
  if (trial.verdict != Verdict::ok) entry.update({{"rule", trial.rule}, {"text", trial.text}});
  return entry;
}

// Nothing for a line that an interruption has cut short: its seed is then run again.
std::optional<Trial> trial_of(const std::string& line) try {
  const Entry entry = Entry::parse(line);
  Trial trial{.seed = entry.at("seed"),
              .verdict = from_name<Verdict>(entry.at("verdict").get<std::string>()).value(),
              .simulated = entry.at("simulated_s"),
              .delayed_by = from_name<FaultKind>(entry.value("delayed_by", "")),
              .delay = entry.value("delay_s", 0.0),
              .rule = entry.value("rule", ""),
              .text = entry.value("text", "")};
  for (const auto& [kind, count] : entry.at("faults").items())
    trial.faults[index(from_name<FaultKind>(kind).value())] = count;
  for (const Entry& name : entry.at("situations"))
    trial.situations.set(index(from_name<Situation>(name.get<std::string>()).value()));
  return trial;
} catch (const std::exception&) {
  return std::nullopt;
}

}  // namespace

Logbook::Logbook(std::filesystem::path folder, std::string_view identity, std::string_view writer)
    : folder_(std::move(folder)), own_file_(folder_ / fmt::format("runs-{}.jsonl", writer)) {
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error) throw InputError({folder_.string()}, "cannot make this folder: " + error.message());
  const std::filesystem::path label = folder_ / "campaign.json";
  const std::string expected =
      Entry{{"format", kLogbookFormat}, {"identity", digest(identity)}}.dump() + "\n";
  if (!std::filesystem::exists(label)) write_file(label, expected);
  if (read_bytes(label) != expected) {
    throw InputError(
        {folder_.string()},
        "holds a campaign with another scenario, other faults or another release; choose another folder");
  }
}

std::map<std::uint64_t, Trial> Logbook::read() const {
  std::map<std::uint64_t, Trial> trials;
  for (const auto& file : std::filesystem::directory_iterator(folder_)) {
    if (!file.path().filename().string().starts_with("runs-")) continue;
    std::ifstream in(file.path());
    for (std::string line; std::getline(in, line);) {
      if (auto trial = line.empty() ? std::nullopt : trial_of(line))
        trials.emplace(trial->seed, std::move(*trial));
    }
  }
  return trials;
}

void Logbook::add(const Trial& trial) {
  if (!out_.is_open()) {
    const bool resumes = std::filesystem::exists(own_file_);
    out_.open(own_file_, std::ios::app);
    if (resumes) out_ << '\n';  // the last line may lack its end
  }
  out_ << entry_of(trial).dump(-1, ' ', false, Entry::error_handler_t::replace) << '\n' << std::flush;
  if (!out_)
    throw InputError({own_file_.string()}, "cannot be written; make room, and the same command resumes");
}

}  // namespace railmesh::campaign
