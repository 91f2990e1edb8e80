#include "runtime/field/tally.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <fstream>

#include "runtime/field/modbus_link.hpp"

namespace railmesh {
namespace {

constexpr std::string_view kTallyFormat = "railmesh-tally-1";

bool write_and_sync(const std::filesystem::path& path, int flags, std::string_view text) {
  const int fd = ::open(path.c_str(), flags | O_CLOEXEC, 0600);
  if (fd < 0) return false;
  const bool done =
      (text.empty() || ::write(fd, text.data(), text.size()) == std::ssize(text)) && ::fsync(fd) == 0;
  ::close(fd);
  return done;
}

Tally load_tally(const std::filesystem::path& file) {
  Tally tally;
  if (std::error_code error; !std::filesystem::exists(file, error) && !error) return tally;
  std::ifstream in(file);
  std::string format;
  std::string end;
  in >> format >> tally.token >> tally.at_rest;
  for (std::uint64_t& offset : tally.offsets) in >> offset;
  for (std::uint64_t& total : tally.totals) in >> total;
  if (!(in >> end) || format != kTallyFormat || end != "end") {
    throw FieldTrouble(fmt::format(
        "{} is damaged, or of a later release; remove it with the journal, and commission the node",
        file.string()));
  }
  return tally;
}

void save_tally(const std::filesystem::path& file, const Tally& tally) {
  const std::string text = fmt::format("{}\n{} {:d}\n{}\n{}\nend\n", kTallyFormat, tally.token, tally.at_rest,
                                       fmt::join(tally.offsets, " "), fmt::join(tally.totals, " "));
  const std::filesystem::path draft = file.string() + ".new";
  if (!write_and_sync(draft, O_WRONLY | O_CREAT | O_TRUNC, text) ||
      ::rename(draft.c_str(), file.c_str()) != 0 ||
      !write_and_sync(std::filesystem::absolute(file).parent_path(), O_RDONLY, "")) {
    throw FieldTrouble(fmt::format("cannot write {}: {}", file.string(), std::strerror(errno)));
  }
}

}  // namespace

Tally carried_over(Tally tally, firmware::Register shown_token, const Counters& counters) {
  // A controller that has just started has counted only our trains. One that shows a token has served before,
  // elsewhere or under an earlier tally, and brings counts of its own.
  const bool spare = shown_token != 0;
  for (std::size_t i = 0; i < counters.size(); ++i) {
    tally.offsets[i] = tally.totals[i] - (spare ? counters[i] : 0);
  }
  do {
    ++tally.token;
  } while (tally.token == 0 || tally.token == shown_token);
  return tally;
}

const Tally& TallyFile::latest() {
  if (!latest_) written_ = latest_ = load_tally(file_);
  return *latest_;
}

void TallyFile::keep(const Tally& changed) {
  if (writing_.valid()) written_ = writing_.get();
  if (written_ == changed && on_disk()) {
    latest_ = changed;
    return;
  }
  written_.reset();
  save_tally(file_, changed);
  written_ = latest_ = changed;
}

bool TallyFile::keep_soon(const Tally& changed) {
  latest_ = changed;
  if (writing_.valid()) {
    if (writing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return false;
    written_ = writing_.get();
  }
  if (written_ == changed && on_disk()) return true;
  written_.reset();
  writing_ = std::async(std::launch::async, [file = file_, changed] {
    save_tally(file, changed);
    return changed;
  });
  return false;
}

bool TallyFile::on_disk() const {
  return ::access(file_.c_str(), F_OK) == 0;
}

}  // namespace railmesh
