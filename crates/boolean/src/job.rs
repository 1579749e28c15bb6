//! One operation from its arguments to its result: its settings, its attempts and its error bound.

use std::sync::Arc;

use certisect_brep::Face;
use certisect_geometry::{Bounds, Elementary, ElementaryKind, Options, Reason, Settings, Surface};
use certisect_solid::Solid;
use certisect_solid::inner::{Skeleton, Stretch};
use certisect_space::ranges::{around, meet, widened};
use rayon::prelude::*;

use crate::arrangement::Arrangement;
use crate::bodies::bodies;
use crate::error::{Attempt, BooleanError, Stuck, Undecided};
use crate::facets::build;
use crate::input::{Input, Operand};
use crate::outcome::{Origin, Outcome};
use crate::path::Path;
use crate::proof::rims::strays;
use crate::shell::Shells;
use crate::steer::{ATTEMPTS, FINEST, LOOSEST_PROOF, SEAM_STEP, WIDEST_GAP};
use crate::topology::{Shell, Topology};

/// The most faces that an error names.
const NAMED_FACES: usize = 6;

/// An argument of an operation.
#[derive(Clone, Copy)]
pub(crate) enum Argument<'a> {
    /// Solids, of which the first has this index among those that were given.
    Solids(&'a [Solid], usize),
    Faces(&'a [Face]),
}

/// An operand's argument, its index there if it is a solid, and what the indices of its faces count from.
type Place = (usize, Option<usize>, usize);

pub(crate) struct Job {
    operands: Vec<Operand>,
    places: Vec<Place>,
    names: Vec<String>,
    settings: Settings,
    tolerance: f64,
    /// The greatest error bound of a solid of the input.
    inherited: f64,
}

/// A proved bound on the distance from the rims of new faces to the edges of their shells.
pub(crate) fn fit_of(all: &Arrangement, rims: impl IntoIterator<Item = Stretch>, shells: &[Shell]) -> Attempt<f64> {
    let paths: Vec<&Path> = shells.iter().flat_map(|shell| &shell.edges).map(|edge| &edge.0).collect();
    let widest = LOOSEST_PROOF * shells.iter().map(|shell| shell.miss).fold(all.input.tolerance, f64::max);
    strays(rims, &paths, &[all.input.tolerance, widest])
        .map_err(|place| Stuck::at(place, "a new face strays from its edge"))
}

fn of_solid(solid: &Solid) -> Result<Operand, BooleanError> {
    let notes = solid.notes::<Topology>();
    let edges = notes.iter().flat_map(|topology| &topology.0).flat_map(|shell| &shell.edges);
    let splines = edges.filter(|edge| matches!(edge.0, Path::Spline(_))).map(|edge| edge.0.moved(solid.frame()));
    let skeleton = Skeleton::of_solid(solid)?;
    Ok(Operand {
        bounds: skeleton.tight_bounds(),
        skeleton,
        is_solid: true,
        is_passive: false,
        splines: splines.collect(),
    })
}

fn of_faces(faces: &[Face]) -> impl Iterator<Item = Operand> + use<> {
    let sheet = |skeleton: Skeleton| Operand {
        bounds: skeleton.tight_bounds(),
        skeleton,
        is_solid: false,
        is_passive: false,
        splines: Vec::new(),
    };
    Skeleton::of_faces(faces).into_iter().map(sheet)
}

/// The reasons that another attempt would meet too.
const STOPS: [Reason; 3] = [Reason::TimeLimit, Reason::Cancelled, Reason::MemoryLimit];

impl Job {
    /// Faces as the second argument are a cutter. They leave the tolerance as it is, and may be unbounded planes.
    pub fn new(arguments: [Argument; 2], options: &Options) -> Result<Self, BooleanError> {
        let boxes = arguments.iter().enumerate().flat_map(|(index, argument)| match argument {
            Argument::Solids(solids, _) => solids.iter().map(Solid::bounds).collect::<Vec<_>>(),
            Argument::Faces(faces) => faces.iter().filter(|_| index == 0).filter_map(Face::bounds).collect(),
        });
        let settings = options.resolve_within(boxes.reduce(Bounds::hull).unwrap_or(Bounds::point([0.0; 3])))?;
        let (operands, places, names) = Default::default();
        let mut job = Self { operands, places, names, settings: settings.clone(), tolerance: 0.0, inherited: 0.0 };
        settings.install(|| (0..2).try_for_each(|index| job.add(index, arguments[index])))?;

        let own = job.operands.iter().zip(&job.places).filter(|(operand, place)| operand.is_solid || place.0 == 0);
        let tight =
            own.map(|(operand, _)| Bounds::new(operand.bounds)).reduce(Bounds::hull).unwrap_or(settings.extent());
        let stated =
            job.operands.iter().flat_map(|operand| operand.skeleton.faces()).map(Face::accuracy).fold(0.0, f64::max);
        let lengths = options.clone().or_gap(stated.min(WIDEST_GAP * tight.size())).resolve_within(tight)?;
        let finest = FINEST * tight.largest_coordinate();
        Ok(Self { tolerance: lengths.tolerance().max(2.0 * lengths.gap()).max(finest), ..job })
    }

    fn add(&mut self, index: usize, argument: Argument) -> Result<(), BooleanError> {
        let mut found = Vec::new();
        match argument {
            Argument::Solids(solids, first) => {
                let prepared = |solid: &Solid| {
                    let stopped = |stuck| BooleanError::Unresolved(Undecided { faces: Vec::new(), stuck });
                    Stuck::unless_stopped(&self.settings, solid.bounds().center()).map_err(stopped)?;
                    of_solid(solid)
                };
                for (place, operand) in solids.par_iter().map(prepared).collect::<Vec<_>>().into_iter().enumerate() {
                    found.push((operand?, (index, Some(first + place), 0), solids[place].name()));
                }
                self.inherited = solids.iter().map(Solid::error_bound).fold(self.inherited, f64::max);
            }
            Argument::Faces(faces) => {
                for (place, face) in faces.iter().enumerate().filter(|face| face.1.inner().is_none()) {
                    found
                        .extend(of_faces(&[self.bounded(index, face)?]).map(|sheet| (sheet, (index, None, place), "")));
                }
                found.extend(of_faces(faces).map(|sheet| (sheet, (index, None, 0), "")));
            }
        }
        for (operand, place, name) in found {
            self.operands.push(Operand { is_passive: index == 0 && !operand.is_solid, ..operand });
            self.places.push(place);
            self.names.push(name.into());
        }
        Ok(())
    }

    /// As much of a cutter's unbounded plane as there is anything to cut.
    fn bounded(&self, argument: usize, face: &Face) -> Result<Face, BooleanError> {
        let (Surface::Elementary(plane), 1) = (face.surface(), argument) else {
            let (name, wanted) =
                [("faces", "surfaces with parameters"), ("cutter", "surfaces with parameters, or planes")][argument];
            return Err(BooleanError::Argument { name, wanted });
        };
        let extent = self.settings.extent();
        let [u, v, _] = plane.frame().to_local(extent.center());
        let domain = widened(around([[u, v]]), [if extent.size() > 0.0 { extent.size() } else { 1.0 }; 2]);
        Ok(Face::new(face.name(), Elementary::new(ElementaryKind::Plane, *plane.frame(), domain)?.into()))
    }

    /// The argument that an operand is a part of.
    pub fn argument(&self, operand: usize) -> usize {
        self.places[operand].0
    }

    pub fn origin(&self, input: &Input, face: usize) -> Origin {
        let (face, (operand, solid, first)) = (&input.faces[face], self.places[input.faces[face].owner]);
        Origin { operand, solid, face: first + self.operands[face.owner].skeleton.source(face.index) }
    }

    /// Cuts the operands by each other, and lets `finish` make a result of that. If either fails, another tolerance is tried.
    pub fn run<T: Send>(&self, finish: impl Fn(&Arrangement) -> Attempt<T> + Sync) -> Result<T, BooleanError> {
        let settings = &self.settings;
        let attempt = |tolerance: f64, contacts: f64, angle: f64| {
            let input =
                Input::new(&self.operands, tolerance).map_err(|stuck| Undecided { faces: Vec::new(), stuck })?;
            Arrangement::new(&input, [contacts * tolerance, angle], settings)
                .and_then(|all| finish(&all))
                .map_err(|stuck| self.named(&input, stuck))
        };
        settings.install(|| {
            let mut first = None;
            for (index, [factor, contacts]) in ATTEMPTS.into_iter().enumerate() {
                match attempt(factor * self.tolerance, contacts, index as f64 * SEAM_STEP) {
                    Ok(result) => return Ok(result),
                    Err(failure) if STOPS.contains(&failure.reason()) => {
                        return Err(BooleanError::Unresolved(first.unwrap_or(failure)));
                    }
                    Err(failure) => _ = first.get_or_insert(failure),
                }
            }
            Err(BooleanError::Unresolved(first.expect("there is an attempt")))
        })
    }

    fn named(&self, input: &Input, mut stuck: Stuck) -> Undecided {
        if stuck.faces.is_empty() {
            let is_on = |&face: &usize| {
                let own = &input.faces[face];
                own.chart(input.tolerance).project(stuck.position, None).1 <= LOOSEST_PROOF * input.tolerance
            };
            stuck.faces = input
                .face_tree
                .select(|node| meet(node, &around([stuck.position])))
                .into_iter()
                .filter(is_on)
                .collect();
        }
        let name = |&face: &usize| {
            let (own, argument) = (&input.faces[face], ["a", "b"][self.argument(input.faces[face].owner)]);
            format!(
                "{} of {argument}",
                if own.face.name().is_empty() { format!("face {}", own.index) } else { own.face.name().into() }
            )
        };
        Undecided { faces: stuck.faces.iter().take(NAMED_FACES).map(name).collect(), stuck }
    }

    /// Adds the solids that some shells bound to `outcome`.
    pub fn finish(&self, mut shells: Shells, outcome: &mut Outcome) -> Attempt<()> {
        let arrangement = shells.arrangement;
        let (made, own) = (bodies(build(&mut shells)?)?, self.inherited + arrangement.error);
        let widths = made.par_iter().map(|(solid, topology)| {
            let rims =
                Skeleton::of_solid(solid).ok().into_iter().flat_map(|skeleton| skeleton.rims().collect::<Vec<_>>());
            Ok(solid.slit() + fit_of(arrangement, rims, &topology.0)?)
        });
        let error_bound = own
            + widths
                .collect::<Vec<Attempt<f64>>>()
                .into_iter()
                .try_fold(0.0, |most: f64, own| own.map(|own| most.max(own)))?;
        outcome.error_bound = outcome.error_bound.max(error_bound);
        let count = made.len();
        for (index, (solid, topology)) in made.into_iter().enumerate() {
            let facets = || topology.0.iter().flat_map(|shell| &shell.facets);
            let origins =
                facets().map(|facet| facet.sources.iter().map(|&face| self.origin(arrangement.input, face)).collect());
            outcome.origins.push(origins.collect());
            let first = facets().map(|facet| arrangement.input.faces[facet.sources[0]].owner).min().unwrap_or(0);
            let name =
                if count == 1 { self.names[first].clone() } else { format!("{}/{}", self.names[first], index + 1) };
            solid.set_making(error_bound, Arc::new(topology));
            outcome.solids.push(solid.renamed(name));
        }
        Ok(())
    }
}
