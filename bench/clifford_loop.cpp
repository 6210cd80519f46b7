// Counts Clifford's density with a plain loop, which `bench/run equations` times beside Filigree.
//
//   clifford-loop POINTS COLUMNS ROWS LEFT TOP PIXEL_SIZE OUTPUT
//
// The output holds each pixel's count in 32 bits, row by row from the top.

#include <cmath>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

int main(int count, char** words) {
    if (count != 8) {
        std::cerr << "usage: clifford-loop POINTS COLUMNS ROWS LEFT TOP PIXEL_SIZE OUTPUT\n";
        return 2;
    }
    const std::int64_t points = std::stoll(words[1]);
    const int columns = std::stoi(words[2]), rows = std::stoi(words[3]);
    const double left = std::stod(words[4]), top = std::stod(words[5]), scale = 1 / std::stod(words[6]);

    constexpr double a = -1.4, b = 1.6, c = 1, d = 0.7;
    constexpr std::int64_t transient = 2000;
    std::vector<std::uint32_t> grid(static_cast<std::size_t>(columns) * rows);
    double x = 0.1, y = 0.1;
    for (std::int64_t step = -transient; step < points; ++step) {
        const double next_x = std::sin(a * y) + c * std::cos(a * x);
        y = std::sin(b * x) + d * std::cos(b * y);
        x = next_x;
        const double column = (x - left) * scale, row = (top - y) * scale;
        if (step >= 0 && column >= 0 && column < columns && row >= 0 && row < rows)
            ++grid[static_cast<int>(row) * columns + static_cast<int>(column)];
    }

    std::ofstream output(words[7], std::ios::binary);
    output.write(reinterpret_cast<const char*>(grid.data()),
                 static_cast<std::streamsize>(grid.size() * sizeof(std::uint32_t)));
    if (!output.flush()) {
        std::cerr << "cannot write " << words[7] << '\n';
        return 1;
    }
}
