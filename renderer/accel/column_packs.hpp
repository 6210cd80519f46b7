// Moves packs to and from the columns of a batch.
#pragma once

#include "primitives/simd/vector3.hpp"
#include "renderer/accel/batch.hpp"

HWY_BEFORE_NAMESPACE();
namespace filigree::FILIGREE_SET {

static_assert(width <= widest_pack);

/// The pack that begins at lane `i`.
template <std::size_t N = width, class T, std::size_t Size>
FILIGREE_INLINE auto load(const Column<T, Size>& column, std::size_t i) {
    if constexpr (std::is_arithmetic_v<T>) {
        return load<N>(column.data() + i);
    } else {
        return Vector3<Pack<typename T::Scalar, N>>{load<N>(column.x, i), load<N>(column.y, i),
                                                    load<N>(column.z, i)};
    }
}

template <class T, std::size_t Size, class Value>
FILIGREE_INLINE void store(Column<T, Size>& column, std::size_t i, Value value) {
    if constexpr (std::is_arithmetic_v<T>) {
        store(column.data() + i, value);
    } else {
        store(column.x, i, value.x);
        store(column.y, i, value.y);
        store(column.z, i, value.z);
    }
}

/// Appends the chosen lanes of one pack of a batch to another batch, or to the start of the same one.
struct PackMove {
    std::size_t from, to;
    unsigned chosen;

    template <class T, class Value>
    FILIGREE_INLINE void put(Column<T>& column, Value value) const {
        if constexpr (std::is_arithmetic_v<T>) {
            store_chosen(column.data() + to, value, chosen);
        } else {
            put(column.x, value.x);
            put(column.y, value.y);
            put(column.z, value.z);
        }
    }

    template <class T>
    FILIGREE_INLINE void copy(Column<T>& column, const Column<T>& source) const {
        put(column, load(source, from));
    }
};

}  // namespace filigree::FILIGREE_SET
HWY_AFTER_NAMESPACE();
