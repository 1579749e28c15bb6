//! A closed loop of cubics in a sheet's parameters.

use certisect_brep::inner::{area, crosses_ray};
use certisect_space::ranges::{Ranges, around, meet};

use crate::bezier::Uv;

pub(crate) struct PlaneLoop {
    /// Each starts exactly where the last one ends.
    pub cubics: Vec<[Uv; 4]>,
    pub bounds: Ranges<2>,
    /// Positive if the loop turns left.
    pub area: f64,
}

impl PlaneLoop {
    /// Bridges the gaps between cubics.
    pub fn new(given: impl IntoIterator<Item = [Uv; 4]>) -> Self {
        let mut cubics: Vec<[Uv; 4]> = Vec::new();
        let bridge = |cubics: &mut Vec<[Uv; 4]>, to: Uv| {
            let from = cubics.last().map_or(to, |last| last[3]);
            cubics.extend((from != to).then_some([from, from, to, to]));
        };
        for cubic in given {
            bridge(&mut cubics, cubic[0]);
            cubics.push(cubic);
        }
        let start = cubics[0][0];
        bridge(&mut cubics, start);
        Self { bounds: around(cubics.iter().flatten().copied()), area: area(cubics.iter().copied()), cubics }
    }

    pub fn encloses(&self, point: Uv) -> bool {
        meet(&around([point]), &self.bounds)
            && self.cubics.iter().filter(|&&cubic| crosses_ray(cubic, point)).count() % 2 == 1
    }
}
