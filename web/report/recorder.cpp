#include "web/report/recorder.hpp"

#include <fmt/format.h>

#include "web/history/history_writer.hpp"
#include "web/report/delays.hpp"
#include "web/report/lead_up.hpp"
#include "web/report/room_page.hpp"

namespace railmesh::web {
namespace {

// Before compression. Together they keep a report under 20 MB.
constexpr std::size_t kRecordedWorld = 14'000'000;
constexpr std::size_t kRecordedDetails = 34'000'000;

constexpr std::ptrdiff_t kChartsPerRule = 2;
constexpr std::size_t kListedFindings = 500;

// A line of JSON for the whole, and then one for each row.
std::string recording(const HistoryWriter& writer, Seconds end, Verdict verdict) {
  std::string lines = fmt::format(R"({{"now":{},"verdict":"{}","since":{},"detailsSince":{}}})", end,
                                  name_of(verdict), writer.world().since(), writer.details().since());
  lines += '\n';
  for (const History* history : {&writer.world(), &writer.details()})
    history->read(0, lines, std::string::npos);
  lines.pop_back();
  return lines;
}

struct Listed {
  std::vector<Finding> first;
  std::size_t count = 0;

  void add(Seconds time, Finding finding) {
    finding.time = finding.time.value_or(time);
    if (count++ < kListedFindings) first.push_back(std::move(finding));
  }

  [[nodiscard]] std::string html(std::string_view heading) const {
    const std::string more =
        count > first.size() ? fmt::format("<p>{} more are left out.</p>", count - first.size()) : "";
    return count == 0 ? "" : section(heading, findings_list(first) + more);
  }
};

}  // namespace

struct Recorder::Parts {
  const Scenario& scenario;
  HistoryWriter writer{scenario, PageKind::simulation, kRecordedWorld, kRecordedDetails};
  Delays delays{scenario};
  LeadUp lead_up{scenario};
  std::vector<Counterexample> charted;
  Listed violations;
  Listed alarms;
};

Recorder::Recorder(const Scenario& scenario) : parts_(std::make_unique<Parts>(scenario)) {}
Recorder::~Recorder() = default;

void Recorder::on_event(Seconds time, const Event& event) {
  parts_->writer.on_event(time, event);
  parts_->delays.on_event(time, event);
  if (const auto* fault = std::get_if<FaultChanged>(&event)) parts_->lead_up.add(time, *fault);
  if (const auto* alarm = std::get_if<AlarmRaised>(&event)) parts_->alarms.add(time, alarm->finding);
  if (const auto* violation = std::get_if<Violation>(&event)) {
    parts_->violations.add(time, violation->finding);
    const auto rule_of = [](const Counterexample& charted) { return charted.finding.rule; };
    if (std::ranges::count(parts_->charted, violation->finding.rule, rule_of) == kChartsPerRule) return;
    parts_->charted.push_back(
        {.finding = violation->finding, .exchanges = parts_->lead_up.exchanges(time, violation->finding)});
  }
}

void Recorder::on_status(Seconds time, const BoxStatus& status) {
  parts_->writer.on_status(time, status);
}

void Recorder::on_status(Seconds time, const TrainStatus& status) {
  parts_->writer.on_status(time, status);
  parts_->delays.on_status(time, status);
}

void Recorder::on_message(Seconds time, const Request& request) {
  parts_->lead_up.add(time, request);
}

void Recorder::on_message(Seconds time, const Reply& reply) {
  parts_->lead_up.add(time, reply);
}

std::string Recorder::report(const Summary& summary, Seconds end) const {
  const Scenario& scenario = parts_->scenario;
  std::string body = facts_list(summary.facts);
  body += room_html(scenario, PageKind::simulation, recording(parts_->writer, end, summary.verdict));
  for (const Counterexample& violation : parts_->charted) body += counterexample_section(scenario, violation);
  if (parts_->violations.count > parts_->charted.size()) body += parts_->violations.html("All violations");
  if (!scenario.trains.empty()) body += table(parts_->delays.table(end));
  body += R"(<div class="advice">)" + parts_->alarms.html("Alarms") + "</div>";
  return page(frame_of(scenario, summary), body + tables(summary.tables));
}

}  // namespace railmesh::web
