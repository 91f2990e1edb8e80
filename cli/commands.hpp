#pragma once

// Each function adds one command. Its callback does the work and sets the exit status; an InputError that
// escapes is printed, and the status is then `bad_input`.

#include <CLI/CLI.hpp>

#include "domain/finding.hpp"

namespace railmesh::cli {

enum class Exit : std::uint8_t { ok, failed, bad_input, stuck, unknown };

constexpr Exit exit_for(Verdict verdict) {
  switch (verdict) {
    case Verdict::ok: return Exit::ok;
    case Verdict::unsafe: return Exit::failed;
    case Verdict::stuck: return Exit::stuck;
    case Verdict::unknown: return Exit::unknown;
  }
  return Exit::failed;
}

void add_check(CLI::App& app, Exit& status);
void add_sim(CLI::App& app, Exit& status);
void add_run(CLI::App& app, Exit& status);
void add_campaign(CLI::App& app, Exit& status);
void add_verify(CLI::App& app, Exit& status);
void add_case(CLI::App& app, Exit& status);
void add_import(CLI::App& app, Exit& status);
void add_export_sumo(CLI::App& exporter, Exit& status);
void add_export_promela(CLI::App& exporter, Exit& status);
void add_deploy(CLI::App& app, Exit& status);
void add_running_time(CLI::App& app, Exit& status);
void add_ctl(CLI::App& app, Exit& status);

}  // namespace railmesh::cli
