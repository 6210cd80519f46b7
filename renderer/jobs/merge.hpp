// The `merge` command: joins the parts of a still, a band of rows at a time.
#pragma once

#include "renderer/jobs/outputs.hpp"

namespace filigree {

void merge_parts(const Paths& parts, const Paths& outputs, Session& session);

/// About what that takes, beside the program.
double merge_bytes(const ImageSettings& image);

}  // namespace filigree
