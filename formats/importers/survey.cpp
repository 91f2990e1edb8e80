#include "formats/importers/survey.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <fstream>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>

#include "formats/importers/xml.hpp"
#include "formats/text.hpp"

namespace railmesh::importers {
namespace {

constexpr std::string_view kKnownFormats =
    "give an OpenStreetMap (XML or PBF), railML 2 or 3, RailJSON or SUMO network file";

std::string first_bytes(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(file, unknown)) return "";  // a pipe can be read only once
  std::string bytes(32, '\0');
  std::ifstream(file, std::ios::binary).read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  return bytes;
}

template <typename Decompressor>
std::string unpacked(const std::filesystem::path& file) {
  std::string bytes;
  try {
    Decompressor packed(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
    for (std::string more = packed.read(); !more.empty() && bytes.size() <= kMaxSourceBytes;
         more = packed.read())
      bytes += more;
    packed.close();
  } catch (const std::runtime_error& error) {
    throw InputError({file.string()},
                     fmt::format("cannot unpack this file ({}); fetch it again", error.what()));
  }
  if (bytes.size() > kMaxSourceBytes) {
    throw InputError({file.string()},
                     fmt::format("it unpacks to more than the limit of {} MB; use a smaller extract",
                                 kMaxSourceBytes / kMegabyte));
  }
  return bytes;
}

Survey read_xml_format(std::string& text, const std::string& file) {
  const std::string root = xml::prepare(text, file);
  if (same_word(root, "osm")) return read_osm_xml(text, file);
  if (same_word(root, "net")) return read_sumo_net(text, file);
  if (!same_word(root, "railml") && !same_word(root, "infrastructure")) {
    throw InputError(
        {file}, fmt::format("XML that starts with {} is not track data; {}", in_quotes(root), kKnownFormats));
  }
  const bool has_net_elements = !std::ranges::search(text, std::string_view("netElement")).empty();
  return has_net_elements && text.find("trackTopology") == std::string::npos ? read_railml3(text, file)
                                                                             : read_railml2(text, file);
}

Survey read_any_format(const std::filesystem::path& path) {
  const std::string file = path.string();
  const std::string magic = first_bytes(path);
  if (magic.find("OSMHeader") != std::string::npos) return read_osm_pbf(path);
  if (magic.starts_with("PK\3\4")) {
    throw InputError(
        {file}, "this is a zip archive; unpack the track file from it, or give a GTFS feed with --timetable");
  }
  std::string text = decode_text(magic.starts_with("\x1F\x8B") ? unpacked<osmium::io::GzipDecompressor>(path)
                                 : magic.starts_with("BZh")    ? unpacked<osmium::io::Bzip2Decompressor>(path)
                                                               : read_bytes(path, kMaxSourceBytes),
                                 path);
  if (trimmed(text).starts_with('<')) return read_xml_format(text, file);
  if (trimmed(text).starts_with('{')) return read_railjson(text, file);
  throw InputError({file}, fmt::format("{}; {}",
                                       trimmed(text).empty() ? "the file is empty"
                                                             : "this is not track data in a known format",
                                       kKnownFormats));
}

}  // namespace

Survey read_survey(const std::filesystem::path& file) {
  Survey survey = read_any_format(file);
  survey.file = file.string();
  if (survey.rails.empty())
    throw InputError({survey.file}, "there is no railway track in this file; check the extract");
  if (survey.rails.size() > kMaxRails) {
    throw InputError(
        {survey.file},
        fmt::format("there are more than the limit of {} tracks; use a smaller extract", kMaxRails));
  }
  for (Rail& rail : survey.rails) put_in_order(rail);
  return survey;
}

std::string counted(std::size_t count, std::string_view thing) {
  return fmt::format("{} {}{}", count, thing, count == 1 ? "" : "s");
}

std::string plain_text(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const auto odd = unprintable_at(text);
    plain += odd ? ' ' : text.front();
    text.remove_prefix(odd ? std::min(odd->bytes, text.size()) : 1);
  }
  return plain;
}

std::string folded(std::string_view name) {
  // The plain letters of U+00C0 to U+017F.
  constexpr std::string_view kLatin =
      "aaaaaaaceeeeiiiidnoooooxouuuuyts"
      "aaaaaaaceeeeiiiidnoooooxouuuuyty"
      "aaaaaaccccccccddddeeeeeeeeeegggg"
      "gggghhhhiiiiiiiiiiiijjkkklllllll"
      "lllnnnnnnnnnoooooooorrrrrrssssss"
      "ssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
  static_assert(kLatin.size() == 0x180 - 0xC0);
  std::string plain;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto byte = static_cast<unsigned char>(name[i]);
    if (byte >= 0xC3 && byte <= 0xC5 && i + 1 < name.size()) {
      plain += kLatin[(byte - 0xC3) * 64 + (name[++i] & 0x3F)];
    } else if (byte == 0xCC) {
      ++i;  // an accent that follows its letter
    } else if (byte >= 0x80 || std::isalnum(byte) != 0) {
      plain += name[i];
    }
  }
  return plain.empty() ? std::string(name) : lower_case(plain);
}

}  // namespace railmesh::importers
