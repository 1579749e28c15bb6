//! One operation from its arguments to its result: its settings, its attempts and its error bound.

use std::sync::Arc;

use certisect_brep::Face;
use certisect_geometry::{Bounds, Elementary, ElementaryKind, Options, Reason, Settings, Surface};
use certisect_solid::Solid;
use certisect_solid::inner::{Skeleton, Stretch};
use rayon::prelude::*;
use certisect_space::ranges::{around, meet, widened};

use crate::arrangement::Arrangement;
use crate::bodies::bodies;
use crate::error::{Attempt, BooleanError, Stuck, Undecided};
use crate::facets::build;
use crate::input::{Input, Operand};
use crate::outcome::{Origin, Outcome};
use crate::path::Path;
use crate::shell::Shells;
use crate::proof::rims::strays;
use crate::steer::{ATTEMPTS, LOOSEST_PROOF, WIDEST_GAP};
use crate::topology::{Shell, Topology};

/// The most faces that an error names.
const NAMED_FACES: usize = 6;

#[derive(Default)]
pub(crate) struct Job {
    operands: Vec<Operand>,
    /// For each operand, its argument and its place there.
    places: Vec<(usize, Option<usize>, usize)>,
    names: Vec<String>,
    bounds: Option<Bounds>,
    accuracy: f64,
    /// The greatest error bound of a solid of the input.
    inherited: f64,
}

/// A proved bound on the distance from the rims of new faces to the edges of their shells.
pub(crate) fn fit_of(all: &Arrangement, rims: impl IntoIterator<Item = Stretch>, shells: &[Shell]) -> Attempt<f64> {
    let paths: Vec<&Path> = shells.iter().flat_map(|shell| &shell.edges).map(|edge| &edge.0).collect();
    let widest = LOOSEST_PROOF * shells.iter().map(|shell| shell.miss).fold(all.input.tolerance, f64::max);
    strays(rims, &paths, &[all.input.tolerance, widest]).map_err(|place| Stuck::at(place, "a new face strays from its edge"))
}

impl Job {
    fn add(&mut self, operand: Operand, place: (usize, Option<usize>, usize), name: &str) {
        self.accuracy = operand.skeleton.faces().map(Face::accuracy).fold(self.accuracy, f64::max);
        self.operands.push(operand);
        self.places.push(place);
        self.names.push(name.into());
    }

    /// Each solid comes with its index in the argument.
    pub fn add_solids<'a>(
        &mut self,
        argument: usize,
        solids: impl IntoIterator<Item = (usize, &'a Solid)>,
    ) -> Result<(), BooleanError> {
        for (index, solid) in solids {
            let notes = solid.notes::<Topology>();
            let edges = notes.iter().flat_map(|topology| &topology.0).flat_map(|shell| &shell.edges);
            let splines =
                edges.filter(|edge| matches!(edge.0, Path::Spline(_))).map(|edge| edge.0.moved(solid.frame()));
            let operand = Operand { skeleton: Skeleton::of_solid(solid)?, is_solid: true, splines: splines.collect() };
            self.bounds =
                self.bounds.into_iter().chain([Bounds::new(operand.skeleton.tight_bounds())]).reduce(Bounds::hull);
            self.inherited = self.inherited.max(solid.error_bound());
            self.add(operand, (argument, Some(index), 0), solid.name());
        }
        Ok(())
    }

    /// An unbounded plane is taken as far as what has been added before it. Cutters leave the tolerance as it is.
    pub fn add_faces(&mut self, argument: usize, faces: &[Face]) -> Result<(), BooleanError> {
        for (index, face) in faces.iter().enumerate().filter(|face| face.1.inner().is_none()) {
            let (Surface::Elementary(plane), 1) = (face.surface(), argument) else {
                return Err(BooleanError::Argument {
                    name: ["faces", "cutter"][argument],
                    wanted: ["surfaces with parameters", "surfaces with parameters, or planes"][argument],
                });
            };
            let Some(bounds) = self.bounds else { continue };
            let [u, v, _] = plane.frame().to_local(bounds.center());
            let domain = widened(around([[u, v]]), [1.03 * bounds.size(); 2]);
            let face = Face::new(face.name(), Elementary::new(ElementaryKind::Plane, *plane.frame(), domain)?.into());
            for skeleton in Skeleton::of_faces(&[face]) {
                self.add(Operand { skeleton, is_solid: false, splines: Vec::new() }, (argument, None, index), "");
            }
        }
        for skeleton in Skeleton::of_faces(faces) {
            let own = (argument == 0).then(|| Bounds::new(skeleton.tight_bounds()));
            self.bounds = self.bounds.into_iter().chain(own).reduce(Bounds::hull);
            self.add(Operand { skeleton, is_solid: false, splines: Vec::new() }, (argument, None, 0), "");
        }
        Ok(())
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
    pub fn run<T: Send>(
        &self,
        options: &Options,
        finish: impl Fn(&Arrangement) -> Attempt<T> + Sync,
    ) -> Result<T, BooleanError> {
        let bounds = self.bounds.unwrap_or(Bounds::point([0.0; 3]));
        let settings: Settings =
            options.clone().or_gap(self.accuracy.min(WIDEST_GAP * bounds.size())).resolve_within(bounds)?;
        let attempt = |tolerance: f64| {
            let input =
                Input::new(&self.operands, tolerance).map_err(|stuck| Undecided { faces: Vec::new(), stuck })?;
            Arrangement::new(&input, &settings)
                .and_then(|all| {
                    let r = finish(&all);
                    if let Err(e) = &r {
                        crate::dbg::dump(&all.net, &input, e.position);
                    }
                    if true {
                        return r;
                    } //DBG
                    finish(&all)
                })
                .map_err(|stuck| self.named(&input, stuck))
        };
        settings.install(|| {
            let mut first = None;
            for factor in ATTEMPTS {
                match attempt(factor * settings.tolerance().max(2.0 * settings.gap())) {
                    Ok(result) => return Ok(result),
                    Err(failure) if matches!(failure.reason(), Reason::TimeLimit | Reason::Cancelled) => {
                        return Err(BooleanError::Unresolved(first.unwrap_or(failure)));
                    }
                    Err(failure) => {
                        if std::env::var_os("DBG").is_some() {
                            eprintln!("{factor}: {failure}");
                        } //DBG
                        first.get_or_insert(failure);
                    }
                }
            }
            Err(BooleanError::Unresolved(first.expect("there is an attempt")))
        })
    }

    fn named(&self, input: &Input, mut stuck: Stuck) -> Undecided {
        if stuck.faces.is_empty() {
            let is_on = |&face: &usize| {
                let own = &input.faces[face];
                own.chart(input.tolerance).project(stuck.position, None).1 <= 64.0 * input.tolerance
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
            let rims = Skeleton::of_solid(solid).ok().into_iter().flat_map(|skeleton| skeleton.rims().collect::<Vec<_>>());
            Ok(solid.slit() + fit_of(arrangement, rims, &topology.0)?)
        });
        let error_bound = own + widths.collect::<Vec<Attempt<f64>>>().into_iter().try_fold(0.0, |most: f64, own| own.map(|own| most.max(own)))?;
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
