#pragma once

// The track diagram. It has no `id` attributes, so a page may hold several, and takes its look from the
// style that page() supplies.

#include <span>
#include <string>

#include "domain/finding.hpp"
#include "domain/scenario.hpp"

namespace railmesh::web {

// One <svg>, wrapped to `width` pixels, with the signals of a signalled layout. The segments, boxes and
// trains of each finding are marked with its number, counted from 1.
std::string diagram_svg(const Scenario& scenario, std::span<const Finding> marked = {}, double width = 1080);

// A <figure> that shows a wide or a narrow diagram, as suits the screen.
std::string diagram_figure(const Scenario& scenario, std::span<const Finding> marked = {});

}  // namespace railmesh::web
