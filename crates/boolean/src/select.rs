//! Which solids each region is inside, and so which regions bound a result. See "Sides" in docs/proofs/boolean.md.

use certisect_space::ranges::{Ranges, around, meet, widened};
use certisect_space::vector::{add, scale};
use certisect_space::{Sets, Tree};
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::arrangement::Arrangement;
use crate::bezier::Position;
use crate::error::{Attempt, Stuck};
use crate::guess::sample::{samples, samples_beside};
use crate::proof::approach::is_clear;
use crate::region::Region;
use crate::steer::SAMPLED_REGIONS;

/// Indices of operands.
pub(crate) type Solids = SmallVec<[usize; 4]>;

/// Regions that no other operand comes between, with the solids that they are inside. None if no ray tells.
pub(crate) struct Patch {
    pub regions: Vec<usize>,
    pub inside: Option<Solids>,
}

/// A region as a part of a result's boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Side {
    pub region: usize,
    /// Whether the sheet's normal points into the result.
    pub is_reversed: bool,
}

impl Arrangement<'_> {
    pub fn patches(&self) -> Attempt<Vec<Patch>> {
        let (mut same, mut seen) = (Sets::new(self.regions.len()), vec![None; self.net.edges.len()]);
        for (index, region) in self.regions.iter().enumerate() {
            let [(face, _)] = region.faces[..] else { continue };
            for half in region
                .halves()
                .filter(|half| self.net.edges[half.edge].curve.owner == Some(self.input.faces[face].owner))
            {
                same.unite(index, *seen[half.edge].get_or_insert(index));
            }
        }
        let tree = Tree::new(&self.input.operands.iter().map(|operand| operand.bounds).collect::<Vec<_>>());
        let patch = |regions: Vec<usize>| {
            Stuck::unless_stopped(self.settings, self.regions[regions[0]].place(&self.net))?;
            let patch = Patch { inside: self.inside(&regions, &tree), regions };
            self.check_sides(&patch, &tree).map(|()| patch)
        };
        same.groups().into_par_iter().map(patch).collect::<Vec<_>>().into_iter().collect()
    }

    /// By rays from a point of one of the largest regions.
    fn inside(&self, regions: &[usize], operands: &Tree<Ranges<3>>) -> Option<Solids> {
        let length = |region: &Region| {
            region.rings[0].halves.iter().map(|it| self.net.edges[it.edge].curve.path.length()).sum::<f64>()
        };
        let mut by_size: Vec<_> =
            regions.iter().map(|&index| &self.regions[index]).map(|it| (length(it), it)).collect();
        by_size.sort_by(|a, b| b.0.total_cmp(&a.0));
        by_size.into_iter().take(SAMPLED_REGIONS).find_map(|(_, region)| {
            samples(&self.sheets.all[region.sheet], region).find_map(|point| self.solids_at(region, point, operands))
        })
    }

    /// The other solids that hold a point of a region. None unless it is further from each edge than that may be wrong.
    fn solids_at(&self, region: &Region, point: Position, operands: &Tree<Ranges<3>>) -> Option<Solids> {
        let mut curves = region.halves().map(|half| &self.net.edges[half.edge].curve);
        curves.all(|curve| curve.owner.is_some() || is_clear(point, &curve.path, curve.error)).then_some(())?;
        let (owners, mut inside) = (region.owners(self.input), Solids::new());
        let step = 2.0 * (self.sheets.deviation + self.input.tolerance);
        let near = operands.select(|node| meet(node, &widened(around([point]), [step; 3])));
        for owner in near.into_iter().filter(|&owner| self.input.operands[owner].is_solid) {
            let contains = |point| self.input.operands[owner].skeleton.contains(point);
            let is_inside = match owners.iter().find(|own| own.0 == owner) {
                None => contains(point)?,
                Some((_, Some(_))) => false,
                // Beyond faces that cancel there is the same on both sides: nothing by a wall, and material by a slot.
                Some((_, None)) => {
                    let normal = self.sheets.all[region.sheet].normal_at(point);
                    let [behind, in_front] = [-step, step].map(|step| contains(add(point, scale(normal, step))));
                    behind.filter(|_| behind == in_front)?
                }
            };
            inside.extend(is_inside.then_some(owner));
        }
        Some(inside)
    }

    /// Where another operand meets a patch without parting it, a ray on each side of that edge must bear the patch out.
    ///
    /// A loop with a gap would otherwise be lost from both operands, and the rest would close without it.
    fn check_sides(&self, patch: &Patch, operands: &Tree<Ranges<3>>) -> Attempt<()> {
        // Without a class, each region is decided by its neighbours.
        let Some(class) = &patch.inside else { return Ok(()) };
        let halves =
            patch.regions.iter().flat_map(|&region| self.regions[region].halves().map(move |half| (region, half)));
        let mut shared: Vec<_> = halves.filter(|(_, half)| self.net.edges[half.edge].curve.owner.is_none()).collect();
        shared.sort_by_key(|(_, half)| half.edge);
        for &(index, half) in shared.chunk_by(|a, b| a.1.edge == b.1.edge).filter(|sides| sides.len() > 1).flatten() {
            let (region, sheet) = (&self.regions[index], &self.sheets.all[self.regions[index].sheet]);
            let cubics: Vec<_> = half.image.directed(sheet, half.is_forwards, [0; 2]).collect();
            let found = samples_beside(sheet, region, &cubics)
                .find_map(|point| Some((point, self.solids_at(region, point, operands)?)));
            match found {
                Some((_, inside)) if inside == *class => {}
                Some((point, _)) => return Err(Stuck::at(point, "the curves between two solids do not close")),
                None => return Err(self.stuck_on(index, "no ray tells whether a curve parts a face")),
            }
        }
        Ok(())
    }

    /// The boundary of the set of points whose solids satisfy `is_kept`.
    pub fn boundary(&self, patches: &[Patch], is_kept: impl Fn(&[usize]) -> bool) -> Attempt<Vec<Side>> {
        let mut sides = Vec::new();
        for (patch, inside) in patches.iter().filter_map(|patch| Some((patch, patch.inside.as_ref()?))) {
            for &region in &patch.regions {
                let [behind, in_front] = [false, true].map(|side| {
                    let own = self.regions[region].owners(self.input).into_iter().filter(|own| own.1 == Some(side));
                    is_kept(&own.map(|own| own.0).chain(inside.iter().copied()).collect::<Solids>())
                });
                sides.extend((behind != in_front).then_some(Side { region, is_reversed: in_front }));
            }
        }
        self.close(
            &mut sides,
            patches.iter().filter(|patch| patch.inside.is_none()).flat_map(|it| it.regions.clone()).collect(),
        )?;
        Ok(sides)
    }

    /// Decides the `open` regions by their neighbours: a boundary runs along each edge as often one way as the other.
    fn close(&self, sides: &mut Vec<Side>, mut open: Vec<usize>) -> Attempt<()> {
        let (mut balance, mut doubts) = (vec![0; self.net.edges.len()], vec![0; self.net.edges.len()]);
        let way = |is_forwards: bool| if is_forwards { 1 } else { -1 };
        let add = |balance: &mut [i32], side: Side| {
            self.regions[side.region]
                .halves()
                .for_each(|half| balance[half.edge] += way(half.is_forwards != side.is_reversed));
        };
        sides.iter().for_each(|&side| add(&mut balance, side));
        open.iter().flat_map(|&region| self.regions[region].halves()).for_each(|half| doubts[half.edge] += 1);
        while let Some(&first) = open.first() {
            let count = open.len();
            open.retain(|&region| {
                let Some(half) = self.regions[region].halves().find(|half| doubts[half.edge] == 1) else { return true };
                if balance[half.edge] != 0 {
                    let side = Side { region, is_reversed: (balance[half.edge] > 0) == half.is_forwards };
                    add(&mut balance, side);
                    sides.push(side);
                }
                self.regions[region].halves().for_each(|half| doubts[half.edge] -= 1);
                false
            });
            if open.len() == count {
                return Err(self.stuck_on(first, "no ray tells which side of a solid a face is on"));
            }
        }
        Ok(())
    }

    pub fn stuck_on(&self, region: usize, what: &'static str) -> Stuck {
        let region = &self.regions[region];
        Stuck::at(region.place(&self.net), what).on(region.faces.iter().map(|face| face.0))
    }
}
