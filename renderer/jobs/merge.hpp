// The `merge` command: joins the parts of a still, a band of rows at a time.
#pragma once

#include "renderer/jobs/outputs.hpp"

namespace filigree {

void merge_parts(const Paths& parts, const Paths& outputs, Session& session);

/// Estimates the memory that merge_parts() needs, in addition to the program's own.
double merge_bytes(const ImageSettings& image);

}  // namespace filigree
