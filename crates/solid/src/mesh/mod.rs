//! Triangles that follow the faces. Neighbouring faces take the same points along their edge, so a solid's mesh closes.
//!
//! A mesh is for looking at and for other programs. Its distance from the faces is measured at samples, and not proved.

mod edge;
mod face;
mod grid;
mod mend;

use std::sync::Arc;

use certisect_geometry::{Bounds, Frame};
use certisect_space::ranges::hull;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::assembly::Assembly;
use crate::cubic::Position;
use crate::error::SolidError;
use crate::instance::Instance;
use crate::part::Part;
use crate::skin::Skin;
use crate::solid::Solid;
use crate::steer::{MESH_ROUNDS, MESH_TOLERANCE};
use edge::Polyline;
use face::{Corner, Patch};

/// The most triangles of one part.
const MOST_TRIANGLES: usize = 4_000_000;

/// Triangles with shared corners.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    positions: Vec<Position>,
    triangles: Vec<[u32; 3]>,
    normals: Vec<[[f32; 3]; 3]>,
    faces: Vec<u32>,
}

impl Mesh {
    /// The corners.
    pub fn positions(&self) -> &[[f64; 3]] {
        &self.positions
    }

    /// The indices of each triangle's corners. On a solid they run anticlockwise seen from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// For each triangle, the unit normal of its face at each corner.
    pub fn normals(&self) -> &[[[f32; 3]; 3]] {
        &self.normals
    }

    /// For each triangle, the index of its face in the solid.
    pub fn faces(&self) -> &[u32] {
        &self.faces
    }

    /// A side of a triangle that no other runs back along, as a point of it. None if the mesh is watertight.
    pub fn leak(&self) -> Option<[f64; 3]> {
        mend::open_sides(&self.triangles).first().map(|side| self.positions[side[0] as usize])
    }

    /// The mesh that has in `frame` the coordinates that this one has in the model.
    #[must_use]
    pub fn moved(mut self, frame: &Frame) -> Self {
        let motion = crate::motion::Motion::out_of(frame);
        self.positions.iter_mut().for_each(|position| *position = motion.point(*position));
        let normals = self.normals.as_flattened_mut().iter_mut();
        normals.for_each(|normal| *normal = motion.direction(normal.map(f64::from)).map(|x| x as f32));
        self
    }
}

/// The mesh of a solid or an open shell, in the coordinates of a frame. Instances of one part share theirs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlacedMesh {
    /// The name of the solid or the shell.
    pub name: String,
    /// The triangles.
    pub mesh: Arc<Mesh>,
    /// Where they stand.
    pub frame: Frame,
    /// The tolerance that was asked for, or the default for this part.
    pub tolerance: f64,
}

impl Solid {
    /// A watertight mesh in the model's coordinates, which follows the faces to about `tolerance`, or to the slits where
    /// those are wider. The default is 2e-4 of the solid's size. The distance is measured at samples, and is not proved.
    ///
    /// # Errors
    ///
    /// The tolerance is not positive or needs more than four million triangles, or the mesh could not be closed.
    pub fn mesh(&self, tolerance: Option<f64>) -> Result<Mesh, SolidError> {
        let mesh = mesh(&self.0, tolerance)?.moved(&self.0.frame);
        match mesh.leak() {
            Some(position) => Err(SolidError::Leak { name: self.0.name.clone(), position }),
            None => Ok(mesh),
        }
    }
}

impl Assembly {
    /// The meshes of the solids and then of the open shells, as for [`Solid::mesh`] but watertight or not.
    ///
    /// # Errors
    ///
    /// The tolerance is not positive, or needs more than four million triangles for one part.
    pub fn meshes(&self, tolerance: Option<f64>) -> Result<Vec<PlacedMesh>, SolidError> {
        let (mut known, mut all) = (FxHashMap::<*const Part, Arc<Mesh>>::default(), Vec::new());
        for instance in self.instances() {
            let key = Arc::as_ptr(&instance.part);
            let own = match known.get(&key) {
                Some(own) => own.clone(),
                None => Arc::new(mesh(instance, tolerance)?),
            };
            known.insert(key, own.clone());
            let tolerance = tolerance.unwrap_or_else(|| default_tolerance(&instance.part));
            all.push(PlacedMesh { name: instance.name.clone(), mesh: own, frame: instance.frame, tolerance });
        }
        Ok(all)
    }
}

fn default_tolerance(part: &Part) -> f64 {
    MESH_TOLERANCE * Bounds::new(part.boundary.tight_bounds()).size()
}

fn mesh(instance: &Instance, tolerance: Option<f64>) -> Result<Mesh, SolidError> {
    let part = &*instance.part;
    let tolerance = tolerance.unwrap_or_else(|| default_tolerance(part));
    if !(tolerance > 0.0 && tolerance.is_finite()) {
        return Err(SolidError::Argument { name: "the tolerance of a mesh", wanted: "positive and finite" });
    }
    let too_fine = || SolidError::TooManyTriangles { name: instance.name.clone(), most: MOST_TRIANGLES };
    let skins = &part.boundary.skins;
    let mut used = vec![None; skins.len()];
    part.boundary
        .seeds()
        .tiles
        .iter()
        .for_each(|tile| used[tile.skin] = Some(hull(used[tile.skin].unwrap_or(tile.cell), tile.cell)));
    let lines = |(skin, used): (&Skin, Option<_>)| grid::lines(skin, used.unwrap_or(skin.domain), tolerance);
    let grids: Option<Vec<_>> = skins.par_iter().zip(used).map(lines).collect();
    let grids = grids
        .filter(|grids| grids.iter().map(|[u, v]| 2 * u.len() * v.len()).sum::<usize>() <= MOST_TRIANGLES)
        .ok_or_else(too_fine)?;

    let mut fineness = vec![0; part.edges.len()];
    let (mut lines, mut patches): (Vec<Polyline>, Vec<Option<Patch>>) =
        (Vec::new(), skins.iter().map(|_| None).collect());
    let mut stale: Vec<usize> = (0..part.edges.len()).collect();
    lines.resize_with(part.edges.len(), Polyline::default);
    // Chords of edges that run close together can cross. Those edges are then followed more closely.
    for round in 0..MESH_ROUNDS {
        let mut room = MOST_TRIANGLES / 2;
        for &index in &stale {
            lines[index] = Polyline::new(part, index, tolerance, fineness[index], &mut room).ok_or_else(too_fine)?;
            part.edges[index].faces().into_iter().for_each(|face| patches[face] = None);
        }
        let redo = patches.par_iter_mut().enumerate().filter(|(_, patch)| patch.is_none());
        redo.for_each(|(face, patch)| *patch = Patch::new(part, face, &lines, &grids[face], tolerance));
        stale = patches.iter().flatten().flat_map(|patch| patch.crossing.iter().copied()).collect();
        stale.sort_unstable();
        stale.dedup();
        stale.iter().for_each(|&index| fineness[index] = round + 1);
        if stale.is_empty() {
            break;
        }
    }
    let patches: Vec<Patch> = patches.into_iter().collect::<Option<_>>().ok_or_else(too_fine)?;
    let mut mesh = joined(part, &patches);
    if part.is_closed() {
        mend(&mut mesh, 2.0 * (tolerance + part.boundary.slit));
    }
    Ok(mesh)
}

/// Each new triangle counts for a face that has its first corner.
fn mend(mesh: &mut Mesh, width: f64) {
    let patches = mend::patches(&mesh.positions, &mesh.triangles, width);
    let mut owners = vec![(0, [0.0; 3]); if patches.is_empty() { 0 } else { mesh.positions.len() }];
    for (index, triangle) in mesh.triangles.iter().enumerate().take_while(|_| !patches.is_empty()) {
        (0..3).for_each(|k| owners[triangle[k] as usize] = (mesh.faces[index], mesh.normals[index][k]));
    }
    mesh.faces.extend(patches.iter().map(|triangle| owners[triangle[0] as usize].0));
    mesh.normals.extend(patches.iter().map(|triangle| triangle.map(|corner| owners[corner as usize].1)));
    mesh.triangles.extend(patches);
}

fn joined(part: &Part, patches: &[Patch]) -> Mesh {
    let (mut mesh, mut numbers) = (Mesh::default(), FxHashMap::<Corner, u32>::default());
    for (face, patch) in patches.iter().enumerate() {
        let skin = &part.boundary.skins[face];
        let is_inward = part.is_closed() && part.facings()[skin.shell].is_some_and(|facing| !facing.is_outward);
        for &(mut triangle) in &patch.triangles {
            if skin.is_flipped != is_inward {
                triangle.reverse();
            }
            let nodes = triangle.map(|node| &patch.nodes[node]);
            let mut number = |corner: Corner, position: Position| {
                *numbers.entry(corner).or_insert_with(|| (mesh.positions.len() as u32, mesh.positions.push(position)).0)
            };
            mesh.triangles.push(nodes.map(|node| number(node.corner, node.position)));
            // At a pole the surface has no normal, so it is taken a little way into the triangle.
            let middle = [0, 1].map(|k| nodes.iter().map(|node| node.at[k]).sum::<f64>() / 3.0);
            let normal = |at| {
                skin.normal(certisect_bernstein::blossom::mix(at, middle, 1e-6))
                    .map(|x| if is_inward { -x } else { x } as f32)
            };
            mesh.normals.push(nodes.map(|node| normal(node.at)));
            mesh.faces.push(face as u32);
        }
    }
    mesh
}
