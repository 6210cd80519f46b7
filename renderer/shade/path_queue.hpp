// A queue of paths that wait to be regrouped into full batches.
#pragma once

#include <memory>
#include <vector>

#include "renderer/shade/stage_kernels.hpp"

namespace filigree {

class PathQueue {
public:
    bool empty() const { return used_ == 0; }

    void add(const PathBatch& from, Selection chosen) {
        while (!chosen.empty()) {
            if (used_ == 0 || batches_[used_ - 1]->rays.count == batch_size) {
                if (used_ == batches_.size()) batches_.push_back(std::make_unique<PathBatch>());
                batches_[used_++]->rays.count = 0;
            }
            PathBatch& last = *batches_[used_ - 1];
            const Selection fitting = chosen.first(batch_size - last.rays.count);
            append_paths(from, fitting, last);
            chosen = chosen.without(fitting);
        }
    }

    /// Moves a batch of paths into `to`.
    void take(PathBatch& to) {
        const PathBatch& last = *batches_[--used_];
        to.rays.count = 0;
        append_paths(last, Selection::all().before(last.rays.count), to);
    }

private:
    std::vector<std::unique_ptr<PathBatch>> batches_;  // Those after the first `used_` are kept for later.
    std::size_t used_ = 0;
};

}  // namespace filigree
