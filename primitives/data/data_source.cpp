#include "primitives/data/data_source.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace filigree {
namespace {

static_assert(std::endian::native == std::endian::little, "little-endian numbers are read as they lie");

/// IEEE 754's binary16.
struct HalfBits {
    std::uint16_t bits;

    explicit operator double() const {
        const int exponent = bits >> 10 & 31;
        const int fraction = bits & 1023;
        const double sign = bits >> 15 != 0 ? -1 : 1;
        if (exponent == 31) return fraction == 0 ? sign * infinity : no_value;
        return sign * (exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25));
    }
};

/// NumPy's `longdouble` on x86-64: 80 bits in 16 bytes.
struct ExtendedBits {
    std::uint64_t significand, top;

    explicit operator double() const {
        const auto exponent = static_cast<int>(top & 0x7FFFU);
        const double sign = (top & 0x8000U) != 0 ? -1 : 1;
        if (exponent == 0x7FFF) return significand << 1U == 0 ? sign * infinity : no_value;
        return sign * std::ldexp(static_cast<double>(significand), exponent - 16383 - 63);
    }
};

template <class T>
void load_scalars(const char* bytes, std::size_t stride, std::size_t count, bool big_endian, double* values) {
    std::array<char, sizeof(T)> held{};
    for (std::size_t i = 0; i < count; ++i) {
        std::memcpy(held.data(), bytes + i * stride, sizeof(T));
        if (big_endian) std::ranges::reverse(held);
        values[i] = static_cast<double>(std::bit_cast<T>(held));
    }
}

/// Returns load_scalars() for the first of the types that is `size` bytes long, or for the last if none is.
template <class T, class... Others>
auto loader_of_size(std::size_t size) {
    if constexpr (sizeof...(Others) > 0) {
        if (size != sizeof(T)) return loader_of_size<Others...>(size);
    }
    return &load_scalars<T>;
}

}  // namespace

void ScalarType::load(const char* bytes, std::size_t stride, std::size_t count, double* values) const {
    if (family == Family::text) {
        std::fill_n(values, count, no_value);
        return;
    }
    const auto loader = family == Family::real ? loader_of_size<float, double, HalfBits, ExtendedBits>(size)
                        : family == Family::whole
                            ? loader_of_size<std::int32_t, std::int64_t, std::int16_t, std::int8_t>(size)
                            : loader_of_size<std::uint8_t, std::uint32_t, std::uint16_t, std::uint64_t>(size);
    loader(bytes, stride, count, big_endian, values);
}

double ScalarType::load(const char* bytes) const {
    double value = 0;
    load(bytes, 0, 1, &value);
    return value;
}

void SourceColumn::load(std::size_t row, std::size_t count, double* values) const {
    for (std::size_t done = 0; done < count;) {
        const std::size_t in_run = (row + done) % run;
        const std::size_t step = std::min(count - done, run - in_run);
        type.load(first + (row + done) / run * run_stride + in_run * stride, stride, step, values + done);
        done += step;
    }
}

double SourceColumn::at(std::size_t row) const {
    double value = 0;
    load(row, 1, &value);
    return value;
}

std::optional<double> full_channel(double low, double high, bool whole) {
    if (low > -0.05 && high < 1.05) return 1;
    if (low >= 0 && high <= 255 && (whole || high >= least_bright_byte)) return 255;
    if (low >= 0 && high <= 65535 && whole) return 65535;
    return std::nullopt;
}

void DataSource::name_values(const std::vector<std::string>& names) {
    rows = names.empty() ? 0 : values.size() / names.size();
    for (std::size_t c = 0; c < names.size(); ++c) {
        columns.push_back({.name = names[c],
                           .first = reinterpret_cast<const char*>(values.data() + (rows > 0 ? c : 0)),
                           .stride = names.size() * sizeof(double)});
    }
}

}  // namespace filigree
