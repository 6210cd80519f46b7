// The file that --stats writes.
#pragma once

#include <filesystem>

#include "renderer/platform/session.hpp"

namespace filigree {

void write_stats(const std::filesystem::path& path, const Session& session);

}  // namespace filigree
