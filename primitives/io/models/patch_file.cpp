#include "primitives/io/models/patch_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "primitives/text/words.hpp"

namespace filigree {
namespace {

/// One attempt to read the file's numbers as a given format.
class PatchReader {
public:
    PatchReader(const TextFile& file, const std::vector<Number>& numbers) : file_(file), numbers_(numbers) {}

    /// Each patch has a line of two degrees (`offset` 0) or two orders (`offset` 1), and then its points.
    std::vector<Patch> bpt(int offset) {
        return each_patch([&] {
            const char* what = offset == 0 ? "a degree" : "an order";
            const int degree_u = whole(what, 1 + offset, max_degree + offset, true) - offset;
            const int degree_v = whole(what, 1 + offset, max_degree + offset, true) - offset;
            ++headers_;
            return net(degree_u, degree_v);
        });
    }

    std::vector<Patch> bez() {
        return each_patch([&] { return net(3, 3); });
    }

    /// Sixteen vertex numbers for each patch, then the count of vertices and the vertices.
    std::vector<Patch> newell() {
        const int count = patch_count();
        for (patch_ = 1; patch_ <= count; ++patch_) {
            for (int k = 0; k < 16; ++k) whole("a vertex number", 1, most);
        }
        patch_ = 0;
        std::vector<Vec3> vertices;
        for (int left = whole("the number of vertices", 1, most); left > 0; --left) vertices.push_back(point());
        expect_end();
        std::vector<Patch> patches;
        for (next_ = 1; static_cast<int>(patches.size()) < count;) {
            BezierNet control(3, 3);
            for (Vec3& p : control.points)
                p = vertices[whole("a vertex number", 1, static_cast<int>(vertices.size())) - 1];
            patches.emplace_back(std::move(control));
        }
        return patches;
    }

    /// How many patches were begun, as a measure of how well the format fitted.
    int progress() const { return patch_; }
    /// How many lines of degrees or orders were found where they should be.
    int headers() const { return headers_; }

private:
    static constexpr int most = 100'000'000;

    template <class ReadNet>
    std::vector<Patch> each_patch(const ReadNet& read_net) {
        const int count = patch_count();
        std::vector<Patch> patches;
        for (patch_ = 1; patch_ <= count; ++patch_) patches.emplace_back(read_net());
        expect_end();
        return patches;
    }

    int patch_count() {
        if (!numbers_.empty() && numbers_[0].value == 0)
            file_.fail(numbers_[0].place(), "the model is empty: it has 0 patches");
        return count_ = whole("the number of patches", 1, most);
    }

    const Number& take(const char* what) {
        if (next_ < numbers_.size()) return numbers_[next_++];
        const std::string where = patch_ > 0 ? fmt::format(" in patch {} of {}", patch_, count_) : "";
        throw InputError(file_.end(), fmt::format("the file ends{}, where {} should follow", where, what));
    }

    int whole(const char* what, int low, int high, bool is_limit = false) {
        const Number& number = take(what);
        if (number.value < low || number.value > high || number.value != std::floor(number.value)) {
            const bool past_limit = number.value > high && is_limit;
            file_.fail(number.place(), fmt::format("expected {} from {} to {}{}, but found {}", what, low, high,
                                                   past_limit ? ", which is the limit" : "", number.value));
        }
        return static_cast<int>(number.value);
    }

    Vec3 point() {
        Vec3 p;
        for (int axis = 0; axis < 3; ++axis) p[axis] = take("a coordinate").value;
        return p;
    }

    BezierNet net(int degree_u, int degree_v) {
        BezierNet control(degree_u, degree_v);
        for (Vec3& p : control.points) p = point();
        return control;
    }

    void expect_end() const {
        if (next_ == numbers_.size()) return;
        file_.fail(numbers_[next_].place(),
                   fmt::format("{} more numbers follow the {} patches that the file announces",
                               numbers_.size() - next_, count_));
    }

    const TextFile& file_;
    const std::vector<Number>& numbers_;
    std::size_t next_ = 0;
    int patch_ = 0;
    int count_ = 0;
    int headers_ = 0;
};

/// Whether the numbers divide exactly into .bpt patches when each patch's header is read as degrees, with no
/// limit on the degree.
bool fits_degrees(const std::vector<Number>& numbers) {
    const auto size = static_cast<double>(numbers.size());
    double next = 1;
    while (next + 2 <= size) {
        const auto at = static_cast<std::size_t>(next);
        if (std::min(numbers[at].value, numbers[at + 1].value) < 1) return false;
        next += 2 + 3 * (numbers[at].value + 1) * (numbers[at + 1].value + 1);
    }
    return next == size;
}

/// Whether `4 4` means degree 4 or order 4 is settled by which reading fits the count of numbers.
std::vector<Patch> read_bpt(const TextFile& file, const std::vector<Number>& numbers, const Warn& warn) {
    PatchReader by_degree(file, numbers);
    PatchReader by_order(file, numbers);
    try {
        return by_degree.bpt(0);
    } catch (const InputError& degree_error) {
        try {
            std::vector<Patch> patches = by_order.bpt(1);
            // A single patch given by degrees would look the same if it were truncated at just the right place.
            if (patches.size() == 1 && numbers[1].value != 4)
                warn("the patch has too few points for its degrees, so they are read as orders");
            return patches;
        } catch (const InputError&) {
            // Orders need fewer points than degrees, so the first patch can always be read by orders. More
            // evidence is needed before the error from that reading is the one reported.
            const bool may_be_orders =
                !fits_degrees(numbers) &&
                (by_order.headers() > 1 || (numbers.size() > 1 && numbers[1].value == 4));
            if (may_be_orders && by_order.progress() > by_degree.progress()) throw;
            throw degree_error;
        }
    }
}

bool fits_newell(const std::vector<Number>& numbers) {
    const double vertex_count_at = 1 + 16 * numbers[0].value;
    const auto size = static_cast<double>(numbers.size());
    return vertex_count_at >= 1 && vertex_count_at < size &&
           vertex_count_at + 1 + 3 * numbers[static_cast<std::size_t>(vertex_count_at)].value == size;
}

}  // namespace

std::vector<Patch> read_patches(const TextFile& file, const Warn& warn) {
    std::vector<Number> numbers;
    std::size_t first_record = 0;  // How many numbers stand on the line after the count.
    std::optional<Number> ragged;  // The first line whose count of numbers is not a multiple of three.
    // The first line that seems to be a point written with decimal commas.
    std::optional<Number> crowded;
    for (std::string_view rest = file.text(); !rest.empty();) {
        const std::size_t before = numbers.size();
        const std::string_view line = take_line(rest, "#");
        read_numbers(file, line, numbers);
        const std::size_t added = numbers.size() - before;
        if (added > 0 && first_record == 0 && numbers.size() > 1) first_record = numbers.size() - 1;
        if (!ragged && added > 3 && added < 12 && added % 3 != 0) ragged = numbers[before];
        if (!crowded && added > 3 && added <= 6 && line.find(',') != std::string_view::npos &&
            line.find('.') == std::string_view::npos)
            crowded = numbers[before];
    }
    if (numbers.empty()) throw InputError(file.end(), "the model is empty: the file holds no patches");
    try {
        if (first_record == 2) return read_bpt(file, numbers, warn);
        if (first_record == 16 || fits_newell(numbers)) return PatchReader(file, numbers).newell();
        const bool fits_bez = static_cast<double>(numbers.size()) == 1 + 48 * numbers[0].value;
        return fits_bez || first_record % 3 == 0 ? PatchReader(file, numbers).bez()
                                                 : read_bpt(file, numbers, warn);
    } catch (const InputError&) {
        if (crowded)
            file.fail(
                crowded->place(),
                "this point has more than three numbers; if those are decimal commas, write points instead");
        if (ragged && first_record != 16)
            file.fail(ragged->place(), "this line does not hold whole points of three numbers");
        throw;
    }
}

void write_bpt(OutputFile& file, const std::vector<Patch>& patches) {
    file.write(fmt::format("{}\n", patches.size()));
    for (const Patch& patch : patches) {
        file.write(fmt::format("{} {}\n", patch.net.degree_u, patch.net.degree_v));
        for (const Vec3& p : patch.net.points) file.write(fmt::format("{} {} {}\n", p.x(), p.y(), p.z()));
    }
}

}  // namespace filigree
