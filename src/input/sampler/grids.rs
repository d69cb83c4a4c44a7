//! Patterns in two dimensions, for rows of letters or numbers that are all equally long.

use super::window::Source;
use crate::rng::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grid {
    /// Each row stays as it was made, by itself.
    Rows,
    Noise,
    /// One value, in which a few cells have another.
    Sparse,
    Uniform,
    /// A small tile again and again, which gives stripes and chessboards.
    Tiled,
    Mirrored,
    /// Most cells take the value of a neighbour.
    Patches,
    /// Walls that leave one long, winding corridor.
    Snake,
    Rings,
    /// It rises from one corner to the opposite one.
    Slope,
}

pub const GRIDS: [Grid; 14] = {
    use Grid::*;
    [
        Rows, Rows, Noise, Noise, Sparse, Sparse, Uniform, Tiled, Mirrored, Patches, Patches,
        Snake, Rings, Slope,
    ]
};

impl Grid {
    /// Fills the `cells`, row after row.
    pub fn draw(self, cells: &mut [i64], width: usize, source: &Source, rng: &mut Rng) {
        let (height, Source { least, most, .. }) = (cells.len() / width, *source);
        let floor = if rng.chance(1, 2) { source.draw(rng) } else { rng.number(least, most) };
        let wall = match rng.number(least, most) {
            same if same == floor && floor == least => most,
            same if same == floor => least,
            other => other,
        };
        let [tile_height, tile_width] = [(); 2].map(|()| 1 + rng.index(3));
        let (rarity, is_turned) =
            (3 + rng.magnitude(cells.len() as i64 / 2) as u32, rng.chance(1, 2));
        for at in 0..cells.len() {
            let (row, column) = (at / width, at % width);
            let (up, left) = (at.checked_sub(width), (column > 0).then(|| at - 1));
            let tiled = row % tile_height * width + column % tile_width;
            let mirrored = row.min(height - 1 - row) * width + column.min(width - 1 - column);
            cells[at] = match self {
                Self::Rows => return,
                Self::Sparse if rng.chance(1, rarity) => rng.number(least, most),
                Self::Sparse | Self::Uniform => floor,
                Self::Tiled if tile_height == 1 && tile_width == 1 => {
                    [floor, wall][(row + column) % 2]
                }
                Self::Tiled if tiled < at => cells[tiled],
                Self::Mirrored if mirrored < at => cells[mirrored],
                Self::Patches if !rng.chance(1, 6) => match rng.pick(&[up.or(left), left.or(up)]) {
                    Some(neighbour) => cells[neighbour],
                    None => floor,
                },
                Self::Snake => {
                    let (line, place, length) =
                        if is_turned { (column, row, height) } else { (row, column, width) };
                    let gap = if line % 4 == 1 { length - 1 } else { 0 };
                    if line % 2 == 1 && place != gap { wall } else { floor }
                }
                Self::Rings => [floor, wall][(mirrored / width).min(mirrored % width) % 2],
                Self::Slope if is_turned => most.saturating_sub((row + column) as i64).max(least),
                Self::Slope => least.saturating_add((row + column) as i64).min(most),
                Self::Noise | Self::Tiled | Self::Mirrored | Self::Patches => source.draw(rng),
            };
        }
    }
}
