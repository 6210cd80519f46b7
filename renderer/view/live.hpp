// Renders for the live view: carries out the board's actions, and shows each picture on it.
#pragma once

#include "renderer/view/board.hpp"

namespace filigree {

/// Returns when the board is closed. While the picture is clear and no action comes, it sleeps.
void render_live(AdjustedScene scene, Board& board);

}  // namespace filigree
