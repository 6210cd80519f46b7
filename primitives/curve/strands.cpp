#include "primitives/curve/strands.hpp"

#include <algorithm>
#include <queue>

#include "primitives/base/numbering.hpp"

namespace filigree {

namespace {

/// For each vertex, the length of its strand up to it.
std::vector<double> lengths_to_vertices(const Yarn& yarn) {
    std::vector<double> lengths(yarn.vertices.size());
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first + 1; i < strand.first + strand.count; ++i)
            lengths[i] = lengths[i - 1] + (yarn.vertices[i].centre() - yarn.vertices[i - 1].centre()).norm();
    }
    return lengths;
}

/// Finds the path distance to each strand's ends from the first vertex of its connected component, by
/// Dijkstra's algorithm.
class ForkDistances {
public:
    ForkDistances(const Yarn& yarn, const std::vector<double>& lengths)
        : distances(lengths.size(), infinity), roots(lengths.size()) {
        for (const Strand& strand : yarn.strands) {
            const std::uint32_t last = strand.first + strand.count - 1;
            links_.push_back({yarn.twins[strand.first], yarn.twins[last], lengths[last]});
            links_.push_back({yarn.twins[last], yarn.twins[strand.first], lengths[last]});
        }
        std::ranges::sort(links_, {}, &Link::from);
        for (const Link& link : links_) {
            if (distances[link.from] == infinity) search(link.from);
        }
    }

    std::vector<double> distances;
    std::vector<std::uint32_t> roots;

private:
    struct Link {
        std::uint32_t from, to;
        double length;
    };

    void search(std::uint32_t root) {
        using Entry = std::pair<double, std::uint32_t>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> open;
        for (open.emplace(0, root); !open.empty();) {
            const auto [distance, end] = open.top();
            open.pop();
            if (distances[end] < infinity) continue;
            distances[end] = distance;
            roots[end] = root;
            for (auto link = std::ranges::lower_bound(links_, end, {}, &Link::from);
                 link != links_.end() && link->from == end; ++link)
                open.emplace(distance + link->length, link->to);
        }
    }

    std::vector<Link> links_;
};

std::vector<double> shares_along(const Yarn& yarn) {
    std::vector<double> lengths = lengths_to_vertices(yarn);
    std::vector<std::uint32_t> pieces(yarn.strands.size());
    std::vector<double> longest(lengths.size());
    const auto forks = yarn.twins.empty() ? nullptr : std::make_unique<const ForkDistances>(yarn, lengths);
    for (std::size_t s = 0; s < pieces.size(); ++s) {
        const std::uint32_t first = yarn.strands[s].first;
        const std::uint32_t last = first + yarn.strands[s].count - 1;
        pieces[s] = forks ? forks->roots[yarn.twins[first]] : first;
        for (std::uint32_t i = first; i <= last; ++i) {
            if (forks) {
                lengths[i] = std::min(forks->distances[yarn.twins[first]] + lengths[i],
                                      forks->distances[yarn.twins[last]] + lengths[last] - lengths[i]);
            }
            longest[pieces[s]] = std::max(longest[pieces[s]], lengths[i]);
        }
    }
    for (std::size_t s = 0; s < pieces.size(); ++s) {
        const Strand& strand = yarn.strands[s];
        for (std::uint32_t i = strand.first; i < strand.first + strand.count; ++i)
            lengths[i] = longest[pieces[s]] > 0 ? lengths[i] / longest[pieces[s]] : 0;
    }
    return lengths;
}

std::uint64_t cell_of_vertex(const Ball& ball) {
    const int level = std::ilogb(std::max(ball.radius, 1e-3F)) - 1;
    const WideKey key = position_key((ball.centre() * std::ldexp(1.0, -level)).array().floor());
    return mix(mix(mix(static_cast<std::uint64_t>(level), key[0]), key[1]), key[2]);
}

}  // namespace

double piece_count(const Yarn& yarn) {
    double count = 0;
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first + 1; i < strand.first + strand.count; ++i) {
            const Ball &from = yarn.vertices[i - 1], &to = yarn.vertices[i];
            // The length is capped, because subdivide_segment makes pieces longer far from the origin, and so
            // adds few more.
            const double length = std::min((to.centre() - from.centre()).norm(), 2e4);
            count += std::ceil(length / longest_piece(std::min(from.radius, to.radius)));
        }
    }
    return count;
}

Buffer<std::uint32_t> labels_along(const Yarn& yarn) {
    const std::vector<double> shares = shares_along(yarn);
    Buffer<std::uint32_t> labels(shares.size());
    std::ranges::transform(shares, labels.begin(), share_label);
    return labels;
}

Yarn clipped(const Yarn& yarn, LabelKind kind, const std::function<double(std::uint32_t)>& height) {
    Yarn kept;
    kept.space = yarn.space;
    kept.has_stepped_radii = yarn.has_stepped_radii;
    const auto add = [&](std::uint32_t i, double t) {
        const Ball &a = yarn.vertices[i], &b = yarn.vertices[i + 1];
        kept.vertices.push_back(
            LocalSpace().ball((1 - t) * a.centre() + t * b.centre(), (1 - t) * a.radius + t * b.radius));
        kept.straight.push_back(yarn.straight[i]);
        if (!yarn.labels.empty())
            kept.labels.push_back(blend_labels(kind, yarn.labels[i], yarn.labels[i + 1], t));
        if (!yarn.opacities.empty())
            kept.opacities.push_back(
                std::lerp(yarn.opacities[i], yarn.opacities[i + 1], static_cast<float>(t)));
        if (!yarn.times.empty()) kept.times.push_back(std::lerp(yarn.times[i], yarn.times[i + 1], t));
        ++kept.strands.back().count;
    };
    for (const Strand& strand : yarn.strands) {
        bool drawing = false;
        bool is_whole = true;
        for (std::uint32_t i = strand.first; i + 1 < strand.first + strand.count; ++i) {
            const double from = height(i), to = height(i + 1);
            is_whole = is_whole && from <= 0 && to <= 0;
            const bool stays = !std::isnan(from + to) && (std::min(from, to) < 0 || std::max(from, to) == 0);
            if (stays && !drawing) {
                kept.strands.push_back({static_cast<std::uint32_t>(kept.vertices.size()), 0, false,
                                        strand.chart, strand.order, strand.tint});
                add(i, from > 0 ? from / (from - to) : 0);
            }
            if (stays) add(i, to > 0 ? from / (from - to) : 1);
            drawing = stays && to <= 0;
        }
        if (is_whole && drawing) kept.strands.back().closed = strand.closed;
    }
    return kept;
}

Yarn revealed(const Yarn& yarn, LabelKind kind, const Window& window) {
    Yarn part = yarn;
    if (part.times.empty()) {
        const std::vector<double> shares = shares_along(yarn);
        part.times.assign(shares.begin(), shares.end());
        if (window.to <= std::max(window.from, 0.0)) part.strands.clear();
    }
    if (window.to < infinity)
        part = clipped(part, kind, [&](std::uint32_t i) { return part.times[i] - window.to; });
    if (window.from == -infinity) return part;
    return clipped(part, kind, [&](std::uint32_t i) { return window.from - part.times[i]; });
}

double yarn_length(const Yarn& yarn) {
    double length = 0;
    for (const Strand& strand : yarn.strands) {
        for (std::uint32_t i = strand.first + 1; i < strand.first + strand.count; ++i)
            length += (yarn.vertices[i].centre() - yarn.vertices[i - 1].centre()).norm();
    }
    return length / yarn.space.scale;
}

Yarn thinned(const Yarn& yarn) {
    Yarn kept;
    kept.space = yarn.space;
    const auto keep = [&](std::uint32_t i) {
        kept.vertices.push_back(yarn.vertices[i]);
        kept.straight.push_back(yarn.straight[i]);
        if (!yarn.labels.empty()) kept.labels.push_back(yarn.labels[i]);
        ++kept.strands.back().count;
    };
    KeyNumbering traced;
    for (const Strand& strand : yarn.strands) {
        const std::uint32_t last = strand.first + strand.count - 1;
        bool drawing = false;
        for (std::uint32_t from = strand.first, to = std::min(from + 1, last); to <= last; ++to) {
            const Ball &a = yarn.vertices[from], &b = yarn.vertices[to];
            if (to < last && (b.centre() - a.centre()).norm() + std::abs(b.radius - a.radius) < a.radius / 4)
                continue;
            const std::size_t known = traced.size();
            const bool is_new = traced.number({cell_of_vertex(a), cell_of_vertex(b), 0}) == known;
            if (is_new && !drawing) {
                kept.strands.push_back(
                    {static_cast<std::uint32_t>(kept.vertices.size()), 0, false, strand.chart, strand.order});
                keep(from);
            }
            if (is_new) keep(to);
            drawing = is_new;
            from = to;
        }
    }
    return kept;
}

}  // namespace filigree
