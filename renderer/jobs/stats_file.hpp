// Writes the JSON file of times, ray counts and peak memory that --stats asks for.
#pragma once

#include <filesystem>

#include "renderer/platform/session.hpp"

namespace filigree {

void write_stats(const std::filesystem::path& path, const Session& session);

}  // namespace filigree
