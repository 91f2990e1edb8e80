#pragma once

// A campaign's result, in each of its forms.

#include "cli/output.hpp"
#include "simulator/campaign/campaign.hpp"

namespace railmesh::cli {

Json campaign_json(const campaign::Summary& summary);
std::string campaign_junit(const campaign::Summary& summary, const Scenario& line);

// With the replay of the first failure, if there is one.
std::string campaign_html(const campaign::Summary& summary, const Scenario& line);

void print_campaign(const campaign::Summary& summary, const Scenario& line);

}  // namespace railmesh::cli
