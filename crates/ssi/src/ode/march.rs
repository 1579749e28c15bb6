//! Integrates by arc length, piece after piece, and cuts the steps into boxes (*Chain* in `docs/proofs/ode-tracing.md`).

use std::array::from_fn;

use certisect_expr::Tape;
use certisect_interval::Interval;
use certisect_ode_validated::{Field, Integrator, Options, Step};

use super::equations::{Equations, Heading, Tangential, enclose, guess};
use super::isolate::Graph;
use super::line::Line;
use super::tracer::Piece;
use super::{Cell, Chain, Direction, Enclosure, Error, Start, Stop, Tracer};

/// When this many steps together are shorter than the longest one, they are creeping up on a singular point.
const CREEP: usize = 1000;
/// The other form of the tangential equations takes over when its divisor is this much larger.
const FORM_RATIO: f64 = 4.0;

/// Why the march ends.
pub(super) enum Halt {
    Stop(Stop),
    Refused(Error),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<certisect_ode_validated::Error> for Halt {
    fn from(error: certisect_ode_validated::Error) -> Self {
        Self::Refused(error.into())
    }
}

/// The equations on one piece, oriented along the march.
pub(super) struct Local {
    pub equations: Equations,
    /// The derivatives of the parameters by arc length, also compiled.
    slopes: Heading,
    pub tape: Tape,
    /// The tangential equations, and which form is in use.
    tangential: Option<(Tangential, usize)>,
}

pub(super) struct March<'a> {
    pub tracer: &'a Tracer,
    pub lines: [Line; 4],
    start: &'a Start,
    sign: f64,
    /// Its `end` is the current state.
    pub chain: Chain,
    /// The last direction, which orients the tangential equations.
    heading: Option<[f64; 4]>,
    /// A state that is clear of the start, once there is one.
    away: Option<Cell>,
    /// The arc length to try for the next box.
    pace: f64,
}

impl<'a> March<'a> {
    pub fn new(tracer: &'a Tracer, lines: [Line; 4], start: &'a Start, direction: Direction) -> Self {
        let chain = Chain { enclosures: Vec::new(), end: start.region, steps: 0, stop: Stop::Length };
        let sign = if direction == Direction::Forward { 1.0 } else { -1.0 };
        Self { tracer, lines, start, sign, chain, heading: None, away: None, pace: tracer.tolerance }
    }

    pub fn run(mut self) -> Result<Chain, Error> {
        loop {
            let outcome = match self.piece_holding(&self.chain.end) {
                _ if self.chain.length() >= self.tracer.max_length => Err(Stop::Length.into()),
                Some(piece) => self.follow(piece),
                None => self.cross(None).map_err(Halt::from),
            };
            match outcome {
                Ok(()) => {}
                Err(Halt::Stop(stop)) => return Ok(Chain { stop, ..self.chain }),
                Err(Halt::Refused(error)) => return Err(error),
            }
        }
    }

    /// The piece that holds a box clear of its walls.
    pub fn piece_holding(&self, cell: &Cell) -> Option<Piece> {
        let piece = from_fn(|k| self.lines[k].locate(cell[k].mid()));
        self.holds(piece, cell).then_some(piece)
    }

    fn holds(&self, piece: Piece, cell: &Cell) -> bool {
        (0..4).all(|k| self.lines[k].holds(piece[k], cell[k]))
    }

    pub fn local(&mut self, piece: Piece) -> Local {
        let (equations, here) = (self.tracer.equations(&self.lines, piece), self.chain.end.map(Interval::mid));
        let tangential = self.start.is_tangential.then(|| equations.tangential()).map(|tangential| {
            let (form, _) = tangential.best_form(here);
            (tangential, form)
        });
        let (heading, sign) = match &tangential {
            None => (&equations.transversal, self.sign),
            Some((tangential, form)) => (&tangential.forms[*form], self.orient(&tangential.forms[*form], here)),
        };
        let slopes = equations.by_arc_length(heading).map(|slope| slope * sign);
        Local { tape: Tape::new(&slopes), slopes, equations, tangential }
    }

    /// The sign with which a tangential heading continues the march.
    fn orient(&mut self, heading: &Heading, here: [f64; 4]) -> f64 {
        let slopes: [f64; 4] = guess(&Tape::new(heading), here);
        let larger = slopes[usize::from(slopes[1].abs() > slopes[0].abs())];
        let last = self.heading.get_or_insert(slopes.map(|slope| slope * larger.signum() * self.sign));
        let agreement = |k: usize| slopes[k] * last[k] / self.lines[k].domain().width().powi(2);
        if (0..4).map(agreement).sum::<f64>() < 0.0 { -1.0 } else { 1.0 }
    }

    /// Integrates until the curve has left the piece, or the equations need another form.
    fn follow(&mut self, piece: Piece) -> Result<(), Halt> {
        let local = self.local(piece);
        let narrowest = self.lines.iter().map(|line| line.domain().width()).fold(f64::INFINITY, f64::min);
        let Tracer { order, step_error, .. } = *self.tracer;
        let options = Options::new().order(order).tolerance(step_error * narrowest + 1e-290, 0.5 * f64::EPSILON);
        let times = [self.chain.length(), self.tracer.max_length];
        let mut integrator = Integrator::new(&Field::new(&local.slopes)?, &self.chain.end, times, &options)?;
        // A straight curve would allow any step, and could pass its start many times in one.
        integrator.set_max_step(self.reach(&local))?;
        let (first_step, mut longest, mut milestone) = (self.chain.steps, 0.0f64, times[0]);
        while let Some(step) = integrator.advance() {
            let step = step.map_err(|_| Stop::Singular)?;
            self.count_step()?;
            let wall = first_failure(step, step.end(), |cell| self.holds(piece, cell));
            let end = wall.unwrap_or(step.end());
            let home = self.away.and_then(|_| first_failure(step, end, |cell| !self.meets_start(cell)));
            if let Some(time) = home {
                let closing = self.closing_time(&local, piece, step, time).filter(|&closing| closing <= end);
                self.cover(&local, step, closing.unwrap_or(time))?;
                return Err(if closing.is_some() { Stop::Closed } else { Stop::Returned }.into());
            }
            self.cover(&local, step, end)?;
            let here = self.chain.end.map(Interval::mid);
            self.heading = Some(guess(&local.tape, here));
            if self.away.is_none() && !self.meets_start(&self.chain.end.map(|side| side.inflate(4.0 * side.width()))) {
                self.away = Some(self.chain.end);
            }
            if wall.is_some() {
                return Ok(self.cross(Some(piece))?);
            }
            longest = longest.max(step.end() - step.start());
            if (self.chain.steps - first_step).is_multiple_of(CREEP)
                && end - std::mem::replace(&mut milestone, end) < longest
            {
                return Err(Stop::Singular.into());
            }
            if let Some((tangential, form)) = &local.tangential
                && matches!(tangential.best_form(here), (best, ratio) if best != *form && ratio > FORM_RATIO)
            {
                return Ok(());
            }
        }
        Err(Stop::Length.into())
    }

    /// About the arc length in which the curve goes a quarter of the way across a domain.
    fn reach(&self, local: &Local) -> f64 {
        let slopes: [f64; 4] = guess(&local.tape, self.chain.end.map(Interval::mid));
        let across = (0..4).map(|k| self.lines[k].domain().width() / slopes[k].abs()).fold(f64::INFINITY, f64::min);
        let speeds = local.equations.speeds(self.chain.end.map(Interval::mid));
        // Near a pole the parameters race, which says nothing about the rest of the curve.
        let size = (0..4).map(|k| self.lines[k].domain().width() * speeds[k]).fold(0.0, f64::max);
        (0.25 * across.max(0.1 * size)).max(1e-280)
    }

    pub fn count_step(&mut self) -> Result<(), Stop> {
        if self.chain.steps >= self.tracer.max_steps {
            return Err(Stop::WorkLimit);
        }
        self.chain.steps += 1;
        Ok(())
    }

    /// The starting box, moved by whole periods to be near `cell`.
    fn start_near(&self, cell: &Cell) -> Cell {
        from_fn(|k| self.lines[k].near(self.start.region[k], cell[k].mid()))
    }

    fn meets_start(&self, cell: &Cell) -> bool {
        self.start_near(cell).iter().zip(cell).all(|(start, side)| !start.is_disjoint(*side))
    }

    pub fn has_returned(&self, cell: &Cell) -> bool {
        self.away.is_some() && self.meets_start(cell)
    }

    /// A time by which a curve that nears its start at `time` has provably passed through it (*Loop*).
    fn closing_time(&self, local: &Local, piece: Piece, step: &Step, time: f64) -> Option<f64> {
        let (before, away) = (during(step, time, time), self.away.filter(|_| !self.start.is_tangential)?);
        let (start, here) = (self.start_near(&before), before.map(Interval::mid));
        let (slopes, speeds): ([f64; 4], _) = (guess(&local.tape, here), local.equations.speeds(here));
        let lead = (0..4).max_by(|&a, &b| (slopes[a] * speeds[a]).abs().total_cmp(&(slopes[b] * speeds[b]).abs()))?;
        let later = time + 4.0 * start[lead].hull(before[lead]).width() / slopes[lead].abs() + 1e-12 * time;
        let after = (later <= step.end()).then(|| during(step, later, later))?;
        let graph = Graph::around(&local.equations.residual, &from_fn(|k| start[k].hull(after[k])), lead)?;
        let course = enclose::<4>(&local.tape, graph.cell())?[lead];
        let is_past = ((after[lead] - start[lead]) * course).lo() > 0.0;
        let was_outside = (0..4).any(|k| self.lines[k].near(away[k], here[k]).is_disjoint(graph.cell()[k]));
        (is_past && was_outside && self.holds(piece, graph.cell())).then_some(later)
    }

    /// Appends boxes for a step up to the arc length `end`, each as long as the tolerance allows (7.3).
    fn cover(&mut self, local: &Local, step: &Step, end: f64) -> Result<(), Stop> {
        let tolerance = self.tracer.tolerance;
        let over = |from: f64, to: f64| {
            let parameters = during(step, from, to);
            let model = local.equations.image(&parameters).unwrap_or([Interval::ENTIRE; 3]);
            Enclosure { arc_length: [from, to], parameters, model }
        };
        while self.chain.length() < end {
            let from = self.chain.length();
            let to = (from + self.pace).min(end);
            let enclosure = over(from, to);
            let width = enclosure.width();
            if width > tolerance || width == f64::INFINITY {
                let factor = if width.is_finite() { (0.97 * tolerance / width).max(0.25) } else { 0.5 };
                self.pace = (to - from) * factor;
                if from + self.pace >= to || over(from, from).width() > 0.9 * tolerance {
                    return Err(Stop::TooWide);
                }
            } else if to == from {
                return Err(Stop::TooWide);
            } else {
                self.push(enclosure, during(step, to, to))?;
                self.pace *= if to < end { (0.99 * tolerance / width).min(2.0) } else { 1.0 };
            }
        }
        if end == step.end() {
            self.chain.end = from_fn(|k| step.end_state()[k]);
        }
        if tolerance == f64::INFINITY {
            self.pace = tolerance;
        }
        Ok(())
    }

    /// Appends a box, at whose end the parameters are in `state`.
    pub fn push(&mut self, enclosure: Enclosure, state: Cell) -> Result<(), Stop> {
        if enclosure.model.iter().any(|side| side.is_empty()) {
            return Err(Stop::Apart);
        }
        if self.chain.enclosures.len() >= self.tracer.max_boxes {
            return Err(Stop::WorkLimit);
        }
        self.chain.enclosures.push(enclosure);
        self.chain.end = state;
        Ok(())
    }
}

fn during(step: &Step, from: f64, to: f64) -> Cell {
    let state = step.enclose(Interval::new(from, to));
    from_fn(|k| state[k])
}

/// How far boxes that pass `test` cover a step. `None` if that is all the way to `end`.
fn first_failure(step: &Step, end: f64, test: impl Fn(&Cell) -> bool) -> Option<f64> {
    let (mut from, mut length) = (step.start(), end - step.start());
    for _ in 0..4096 {
        let to = (from + length).min(end);
        if test(&during(step, from, to)) {
            if to == end {
                return None;
            }
            (from, length) = (to, 1.5 * length);
        } else if length > 4.0 * f64::EPSILON * end {
            length *= 0.5;
        } else {
            break;
        }
    }
    Some(from)
}

impl Tracer {
    /// Follows the curve from a start for as far as it can be proved. [`Chain::stop`] says why it went no further.
    ///
    /// # Errors
    ///
    /// If a setting is out of range, or the start is outside the domains.
    pub fn trace(&self, start: &Start, direction: Direction) -> Result<Chain, Error> {
        let require = |holds, name, requirement| if holds { Ok(()) } else { Err(Error::Setting { name, requirement }) };
        require(self.tolerance > 0.0, "the tolerance", "positive")?;
        require(self.step_error > 0.0, "the error of a step", "positive")?;
        require(self.max_length > 0.0, "the greatest length", "positive")?;
        require((3..=60).contains(&self.order), "the order", "from 3 to 60")?;
        March::new(self, self.lines(&start.region)?, start, direction).run()
    }
}
