// Unpacks and decodes a source, and hands it to the reader of its format.

#include "interchange/read_survey.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include <fstream>
#include <osmium/io/bzip2_compression.hpp>
#include <osmium/io/gzip_compression.hpp>

#include "formats/text.hpp"
#include "interchange/gtfs/gtfs.hpp"
#include "interchange/osm/read_osm.hpp"
#include "interchange/railjson/railjson.hpp"
#include "interchange/railml/read_railml.hpp"
#include "interchange/sumo/read_net.hpp"
#include "interchange/survey/xml.hpp"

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

std::string source_bytes(const std::filesystem::path& file, std::string_view magic) {
  if (magic.starts_with("\x1F\x8B")) return unpacked<osmium::io::GzipDecompressor>(file);
  if (magic.starts_with("BZh")) return unpacked<osmium::io::Bzip2Decompressor>(file);
  return read_bytes(file, kMaxSourceBytes);
}

Survey read_xml_format(std::string& text, const std::string& file) {
  const std::string root = xml::prepare(text, file);
  if (same_word(root, "osm")) return read_osm_xml(text, file);
  if (same_word(root, "net")) return read_sumo_net(text, file);
  if (!same_word(root, "railml") && !same_word(root, "infrastructure")) {
    throw InputError(
        {file}, fmt::format("XML that starts with {} is not track data; {}", in_quotes(root), kKnownFormats));
  }
  const bool has_net_elements = text.find("netElement") != std::string::npos;
  return has_net_elements && text.find("trackTopology") == std::string::npos ? read_railml3(text, file)
                                                                             : read_railml2(text, file);
}

Survey read_any_format(const std::filesystem::path& path) {
  const std::string file = path.string();
  const std::string magic = first_bytes(path);
  if (magic.find("OSMHeader") != std::string::npos) return read_osm_pbf(path);
  std::error_code unknown;
  if (magic.starts_with("PK\3\4") || std::filesystem::is_directory(path, unknown)) refuse_feed_as_track(path);
  if (magic.starts_with("PK\3\4")) {
    throw InputError(
        {file}, "this is a zip archive; unpack the track file from it, or give a GTFS feed with --timetable");
  }
  std::string text = decode_text(source_bytes(path, magic), path);
  if (trimmed(text).starts_with('<')) return read_xml_format(text, file);
  if (trimmed(text).starts_with('{')) return read_railjson(text, file);
  if (same_word(path.filename().string(), "shapes.txt"))
    refuse_feed_as_track(std::filesystem::absolute(path).parent_path());
  throw InputError({file}, fmt::format("{}; {}",
                                       trimmed(text).empty() ? "the file is empty"
                                                             : "this is not track data in a known format",
                                       kKnownFormats));
}

}  // namespace

Survey read_survey(const std::filesystem::path& file) {
  Survey survey = read_any_format(file);
  survey.file = file.string();
  if (survey.rails.size() > kMaxRails) {
    throw InputError(
        {survey.file},
        fmt::format("there are more than the limit of {} tracks; use a smaller extract", kMaxRails));
  }
  complete_survey(survey);
  return survey;
}

}  // namespace railmesh::importers
