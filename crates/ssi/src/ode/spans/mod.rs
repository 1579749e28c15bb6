//! `Method::Ode`: the spans of a result, from the polynomials of validated steps.
//!
//! The default method runs first, and its spans serve as *guides*: they say which arcs there are, on which pieces, and
//! where each begins and ends. Runs of guides are then replaced by traced spans. A guide that cannot be is kept.

mod guide;
mod run;
mod stage;
#[cfg(test)]
mod tests;

use certisect_geometry::analytic::AnalyticSurface;
use certisect_geometry::{Method, Settings, Surface};
use rayon::prelude::*;

use super::equations::Equations;
use crate::network::Network;
use crate::proof::path::Path;
use crate::proof::span::Span;
use guide::{Course, Guide};
use run::Run;

/// The share of the tolerance that guides get. The ends of a run pay a few times their guide's error.
const GUIDE_SHARE: f64 = 1.0 / 32.0;

/// The network that `solve` finds for two surfaces, with its curves traced if the settings ask for that.
pub(crate) fn traced(surfaces: [&Surface; 2], settings: &Settings, solve: impl Fn(&Settings) -> Network) -> Network {
    if settings.method() != Method::Ode {
        return solve(settings);
    }
    let swapped = surfaces[0].domain().is_none();
    let Some(pair) = Pair::new(surfaces[usize::from(swapped)], surfaces[usize::from(!swapped)]) else {
        return solve(settings);
    };
    let mut network = guides(settings, solve);
    if swapped {
        network.mirror();
    }
    network.paths.par_iter_mut().for_each(|path| {
        let outcomes = pair.retrace(path.spans(), settings);
        path.redraw(outcomes.into_iter().flat_map(Outcome::into_spans).collect());
    });
    if swapped {
        network.mirror();
    }
    network
}

/// The finer network, unless it lacks something that the tolerance itself gives. Both cost little beside the tracing.
fn guides(settings: &Settings, solve: impl Fn(&Settings) -> Network) -> Network {
    let plain = solve(settings);
    if plain.paths.is_empty() || settings.interrupted().is_some() {
        return plain;
    }
    let finer = solve(&settings.with_tolerance(GUIDE_SHARE * settings.tolerance()).without_progress());
    let is_proved = |path: &&Path| path.spans().iter().all(Span::is_arc);
    let proved = |network: &Network| network.paths.iter().filter(is_proved).count();
    if proved(&finer) >= proved(&plain) && finer.unresolved.len() <= plain.unresolved.len() { finer } else { plain }
}

enum Outcome {
    Traced(Vec<Span>),
    Kept(Vec<Span>),
}

impl Outcome {
    fn into_spans(self) -> Vec<Span> {
        let (Self::Traced(spans) | Self::Kept(spans)) = self;
        spans
    }
}

struct Pair {
    first: AnalyticSurface,
    second: Second,
}

enum Second {
    Parametric(Box<AnalyticSurface>),
    Implicit(certisect_expr::Expr),
}

impl Pair {
    fn new(first: &Surface, second: &Surface) -> Option<Self> {
        let second = second
            .analytic()
            .map(Box::new)
            .map(Second::Parametric)
            .or_else(|| second.equation().map(Second::Implicit))?;
        Some(Self { first: first.analytic()?, second })
    }

    /// The ends of the pieces along each parameter that there is.
    fn breaks(&self) -> Vec<&[f64]> {
        let second = match &self.second {
            Second::Parametric(surface) => &surface.breaks[..],
            Second::Implicit(_) => &[],
        };
        self.first.breaks.iter().chain(second).map(Vec::as_slice).collect()
    }

    fn equations(&self, piece: [usize; 4]) -> Equations {
        let first = self.first.piece(piece[0], piece[1]);
        match &self.second {
            Second::Parametric(second) => Equations::of_surfaces(&first, &second.piece(piece[2], piece[3])),
            Second::Implicit(equation) => Equations::with_implicit(&first, equation),
        }
    }

    /// What becomes of the spans of one path, in order.
    fn retrace(&self, spans: &[Span], settings: &Settings) -> Vec<Outcome> {
        let breaks = self.breaks();
        let guides: Vec<Guide> = spans.iter().map(|span| Guide::new(span, &breaks)).collect();
        let (mut runs, mut rest) = (Vec::new(), &guides[..]);
        while !rest.is_empty() {
            let run;
            (run, rest) = rest.split_at(Course::longest_run(rest));
            runs.push(run);
        }
        let trace = |run: &&[Guide]| {
            let mut outcomes = Vec::new();
            self.trace_or_halve(run, &mut None, settings, &mut outcomes);
            outcomes
        };
        runs.par_iter().flat_map_iter(trace).collect()
    }

    /// Each half starts from a freshly certified point, and so sheds the error that the whole had gathered.
    fn trace_or_halve(
        &self,
        guides: &[Guide],
        equations: &mut Option<Equations>,
        settings: &Settings,
        outcomes: &mut Vec<Outcome>,
    ) {
        let traced = Course::of(guides).filter(|_| settings.interrupted().is_none()).and_then(|course| {
            let equations = equations.get_or_insert_with(|| self.equations(guides[0].piece));
            Run { guides, course, equations, settings }.spans()
        });
        match (traced, guides) {
            (Some(spans), _) => outcomes.push(Outcome::Traced(spans)),
            (None, [guide]) => outcomes.push(Outcome::Kept(vec![*guide.span])),
            (None, _) => {
                let (near, far) = guides.split_at(guides.len() / 2);
                [near, far].into_iter().for_each(|half| self.trace_or_halve(half, equations, settings, outcomes));
            }
        }
    }
}
