#include "primitives/io/read/npy_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "primitives/text/text_file.hpp"

namespace filigree {
namespace {

/// The header is a Python dictionary, such as `{'descr': '<f8', 'fortran_order': False, 'shape': (9, 3), }`.
class NpyHeaderReader {
public:
    NpyHeaderReader(const std::string& name, std::string_view text) : name_(name), rest_(text) {}

    NpyArray read(const std::string& column, bool& fortran_order) {
        bool has_shape = false;
        expect('{');
        while (!accept('}')) {
            const std::string key = take_string();
            expect(':');
            if (key == "descr" && array_.item_size == 0) {
                read_type(column, 0);
            } else if (key == "shape") {
                array_.shape = take_shape();
                has_shape = true;
            } else if (key == "fortran_order") {
                fortran_order = accept('T');
                rest_.remove_prefix(std::min(rest_.find_first_of(",}"), rest_.size()));
            } else {
                damaged();
            }
            accept(',');
        }
        if (!has_shape || array_.members.empty() || array_.item_size == 0) damaged();
        return std::move(array_);
    }

private:
    static constexpr std::size_t largest_item = std::size_t{1} << 24U;

    [[noreturn]] void fail(const std::string& cause) const { throw InputError({name_}, cause); }
    [[noreturn]] void damaged() const { fail("the array's header is damaged at " + in_quotes(rest_)); }

    bool next_is(char c) {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(" \n"), rest_.size()));
        return rest_.starts_with(c);
    }
    bool accept(char c) {
        if (!next_is(c)) return false;
        rest_.remove_prefix(1);
        return true;
    }
    void expect(char c) {
        if (!accept(c)) damaged();
    }

    std::string take_string() {
        accept('u');
        const char quote = next_is('"') ? '"' : '\'';
        expect(quote);
        std::string text;
        for (; !rest_.empty() && rest_[0] != quote; rest_.remove_prefix(1)) {
            if (rest_[0] == '\\' && rest_.size() > 1) rest_.remove_prefix(1);
            text += rest_[0];
        }
        expect(quote);
        if (text.size() > 1000) damaged();
        return text;
    }

    std::vector<std::size_t> take_shape() {
        std::vector<std::size_t> shape;
        expect('(');
        while (!accept(')')) {
            const auto [stop, error] =
                std::from_chars(rest_.data(), rest_.data() + rest_.size(), shape.emplace_back());
            if (error != std::errc()) damaged();
            rest_.remove_prefix(static_cast<std::size_t>(stop - rest_.data()));
            accept('L');  // Python 2 writes this suffix on long integers.
            accept(',');
        }
        return shape;
    }

    void add_member(NpyMember member) {
        if (array_.members.size() >= max_data_columns)
            fail(fmt::format("the array has more than {} fields, which is the limit", max_data_columns));
        array_.members.push_back(std::move(member));
    }

    void grow_item(std::size_t count, std::size_t size) {
        if (size > 0 && count > (largest_item - array_.item_size) / size)
            fail("the array's items are too large");
        array_.item_size += count * size;
    }

    /// Reads a type code such as `<f8`, and adds a member for it, or two for a complex number.
    void read_scalar(const std::string& name) {
        using Family = ScalarType::Family;
        const std::string code = take_string();
        const std::size_t at = code.find_first_not_of("<>|=");
        if (at == std::string::npos) damaged();
        const char kind = code[at];
        if (kind == 'O')
            fail("the array holds Python objects, as a pickle, which is never read; save an array of numbers");
        std::size_t size = 0;
        std::from_chars(code.data() + at + 1, code.data() + code.size(), size);
        const std::size_t offset = array_.item_size;
        grow_item(size, kind == 'U' ? 4 : 1);
        if (kind == 'V' && name.empty()) return;  // Padding.
        const auto is = [&](std::string_view kinds) { return kinds.find(kind) != std::string_view::npos; };
        const ScalarType type{is("fc")    ? Family::real
                              : is("imM") ? Family::whole
                              : is("ub")  ? Family::natural
                                          : Family::text,
                              kind == 'c' ? size / 2 : size, code[0] == '>'};
        const bool sized =
            type.size == 2 || type.size == 4 || type.size == 8 || type.size == (is("fc") ? 16 : 1);
        if (type.family == Family::text ? name.empty() || !is("SUVa") : !sized)
            fail(fmt::format("the array's type is {}, and not one of numbers", in_quotes(code)));
        if (kind != 'c') return add_member({name, type, offset, kind});
        add_member({name.empty() ? "real" : name + "_real", type, offset});
        add_member({name.empty() ? "imag" : name + "_imag", type, offset + type.size});
    }

    /// Reads a dtype: a scalar's type code, or a list of fields such as `('colour', '|u1', (3,))`.
    void read_type(const std::string& name, int depth) {
        if (!accept('[')) return read_scalar(name);
        if (depth > 8) damaged();
        while (!accept(']')) {
            expect('(');
            const bool titled = accept('(');
            std::string field = take_string();
            if (titled) {
                expect(',');
                field = take_string();
                expect(')');
            }
            expect(',');
            const std::size_t first = array_.members.size();
            const std::size_t start = array_.item_size;
            read_type(name.empty() || field.empty() ? field : fmt::format("{}_{}", name, field), depth + 1);
            if (accept(',') && next_is('(')) repeat(first, array_.item_size - start, take_shape());
            expect(')');
            accept(',');
        }
    }

    /// Expands a subarray field: the members from index `first` on, which take `size` bytes, are repeated for
    /// each element of `shape`, as `name_0`, `name_1`…
    void repeat(std::size_t first, std::size_t size, const std::vector<std::size_t>& shape) {
        std::size_t count = 1;
        for (const std::size_t side : shape)
            count = std::min(count * std::min(side, largest_item), largest_item);
        const std::vector<NpyMember> once(array_.members.begin() + static_cast<std::ptrdiff_t>(first),
                                          array_.members.end());
        array_.members.resize(first);
        array_.item_size -= size;
        grow_item(count, size);
        for (std::size_t k = 0; k < count && !once.empty(); ++k) {
            for (const NpyMember& member : once)
                add_member({count == 1 ? member.name : fmt::format("{}_{}", member.name, k), member.type,
                            member.offset + k * size, member.kind});
        }
    }

    const std::string& name_;
    std::string_view rest_;
    NpyArray array_;
};

}  // namespace

NpyArray read_npy_header(const std::string& name, std::string_view bytes, const std::string& column) {
    const auto fail = [&](const std::string& cause) { throw InputError({name}, cause); };
    if (!bytes.starts_with(npy_magic)) fail("this is not an array in NumPy's .npy format");
    if (bytes.size() < 12) fail("the file is cut short in its header");
    const int version = static_cast<unsigned char>(bytes[6]);
    if (version < 1 || version > 3) fail(fmt::format("version {} of the .npy format is unknown", version));
    const ScalarType length_type{ScalarType::Family::natural, version == 1 ? 2U : 4U};
    const auto length = static_cast<std::size_t>(length_type.load(bytes.data() + 8));
    bytes.remove_prefix(8 + length_type.size);
    if (length > bytes.size()) fail("the file is cut short in its header");

    bool fortran_order = false;
    const TextFile header(name, bytes.substr(0, length));
    NpyArray array = NpyHeaderReader(name, header.text()).read(column, fortran_order);
    bytes.remove_prefix(length);
    if (column.empty() && std::ranges::count(array.shape, 0) > 0)
        fail("the data is empty: the array has no items");
    auto needed = static_cast<double>(array.item_size);
    for (const std::size_t side : array.shape) needed *= static_cast<double>(side);
    if (needed > static_cast<double>(bytes.size())) {
        fail(fmt::format("the file is cut short: its array needs {} bytes, but {} follow the header",
                         count_text(needed), count_text(static_cast<double>(bytes.size()))));
    }
    array.data = bytes.data();
    array.strides.resize(array.shape.size());
    std::size_t stride = array.item_size;
    for (std::size_t k = 0; k < array.shape.size(); ++k) {
        const std::size_t axis = fortran_order ? k : array.shape.size() - 1 - k;
        array.strides[axis] = stride;
        stride *= array.shape[axis];
    }
    return array;
}

}  // namespace filigree
