//! One integration along a run of guides, and the spans made from it (*Traced span* in `docs/proofs/ode-tracing.md`).

use std::array::from_fn;

use certisect_expr::Expr;
use certisect_geometry::{CurveKind, Settings};
use certisect_interval::Interval;
use certisect_interval::counted::Bound;
use certisect_ode_validated::{Field, Integrator, Options};

use super::guide::{Course, Guide};
use super::stage::{LANES, Stage};
use crate::guess::hermite::NODES;
use crate::ode::Cell;
use crate::ode::equations::{Equations, Heading, enclose, enclose_jet};
use crate::ode::isolate::Graph;
use crate::proof::bezier::Bezier;
use crate::proof::span::Span;
use certisect_interval::counted::{UNIT, V4, up};

/// The shares of the tolerance for a proved span and for a contact, as in the default method.
const PROVED_SHARE: f64 = 0.75;
const CONTACT_SHARE: f64 = 0.125;
/// The share for the truncation error of a step. A curve that nears another amplifies it greatly.
const STEP_SHARE: f64 = 1e-5;
const ORDER: usize = 10;
/// The work that a run may take for each of its guides.
const STEPS_PER_GUIDE: usize = 100;
const FITS_PER_GUIDE: usize = 24;

pub(super) struct Run<'a> {
    pub guides: &'a [Guide<'a>],
    pub course: Course,
    pub equations: &'a Equations,
    pub settings: &'a Settings,
}

impl Run<'_> {
    /// Spans that stand for everything that the guides stood for, and have the same ends.
    pub fn spans(&self) -> Option<Vec<Span>> {
        if self.guides[0].span.kind == CurveKind::Tangential { self.tangential() } else { self.transversal() }
    }

    fn guide_at(&self, end: usize) -> &Guide<'_> {
        &self.guides[end * (self.guides.len() - 1)]
    }

    fn times(&self) -> [f64; 2] {
        [0, 1].map(|end| self.course.time(self.guide_at(end).params.end(end)))
    }

    fn transversal(&self) -> Option<Vec<Span>> {
        let (Course { lead, sign }, times, last) = (self.course, self.times(), self.guides.len() - 1);
        let mut walls = self.guides[0].walls;
        walls[lead] = walls[lead].intersection(Interval::new(times[0], times[1]) * sign);
        // Between these two parameters of the outer guides, the arc is in the piece and in the range of time.
        let clear = [self.guide_at(0).clear_of(0, &walls)?, self.guide_at(1).clear_of(1, &walls)?];
        let inner =
            |index: usize| [if index == 0 { clear[0] } else { -1.0 }, if index == last { clear[1] } else { 1.0 }];
        if !self.guides.iter().enumerate().all(|(index, guide)| guide.stays_inside(inner(index), &walls)) {
            return None;
        }
        let mut entrance = self.guides[0].tube([clear[0], clear[0]]);
        entrance[lead] = entrance[lead].hull(Interval::point(sign * times[0]));
        let start = Graph::around(&self.equations.residual, &entrance, lead)?.point_at(sign * times[0])?;

        let target = PROVED_SHARE * self.settings.tolerance();
        let stages = self.integrate(&self.equations.transversal, &start, target)?;
        let (mut spans, ranges) = self.fit(&stages, &stages, target, |_| 0.0)?;
        for end in 0..2 {
            let (guide, index) = (self.guide_at(end), end * (spans.len() - 1));
            let (tip, [from, to]) = ([-1.0, 1.0][end], ranges[index]);
            // The stretch of the new span whose solutions are not known to be on the arc.
            let doubt = (guide.tube([clear[end]; 2])[lead] * sign - times[end]).mag();
            let fraction = up(doubt / (to - from)) + 4.0 * UNIT;
            let beyond = reach(guide.span.model(), tip, clear[end], end);
            let doubtful = reach(spans[index].model(), tip, tip * (1.0 - 2.0 * fraction.min(1.0)), end);
            let error = guide.span.error() + Bound::counted(beyond.max(doubtful));
            if !(fraction <= 1.0 && error.is_within(target)) {
                return None;
            }
            spans[index].raise(error);
        }
        Some(spans)
    }

    /// Whether there is a curve of exact tangency cannot be proved, so the claims are carried over from the guides.
    fn tangential(&self) -> Option<Vec<Span>> {
        let in_piece = |guide: &Guide| (0..4).all(|k| guide.params.0.iter().all(|x| guide.walls[k].contains(x[k])));
        if !self.guides.iter().all(in_piece) {
            return None;
        }
        let as_stage = |guide: &Guide| {
            Stage::of_curves(
                [0, 1].map(|end| self.course.time(guide.params.end(end))),
                &guide.params,
                guide.span.model(),
            )
        };
        let references: Vec<Stage> = self.guides.iter().map(as_stage).collect();
        let inherited = |times: [f64; 2]| {
            let shared = |stage: &Stage| stage.times[0] < times[1] && times[0] < stage.times[1];
            let errors = self.guides.iter().zip(&references).filter(|(_, stage)| shared(stage));
            errors.map(|(guide, _)| guide.span.error().get()).fold(0.0, f64::max)
        };
        let (tolerance, width) = (self.settings.tolerance(), inherited(self.times()));
        // A contact's own width must not carry it over the tolerance.
        let target =
            (CONTACT_SHARE * tolerance + width).min(if width <= tolerance { tolerance } else { f64::INFINITY });
        let tangential = self.equations.tangential();
        let (form, _) = tangential.best_form(self.guides[self.guides.len() / 2].params.jet(0.0).0.0);
        let start = self.guides[0].params.end(0).0.map(Interval::point);
        let stages = self.integrate(&tangential.forms[form], &start, target)?;
        Some(self.fit(&stages, &references, target, inherited)?.0)
    }

    /// The parameters and the position along a heading, scaled so that the lead keeps time.
    fn integrate(&self, heading: &Heading, start: &Cell, max_error: f64) -> Option<Vec<Stage>> {
        let Course { lead, sign } = self.course;
        let rate = sign / &heading[lead];
        let slopes: Heading = from_fn(|k| if k == lead { Expr::constant(sign) } else { &heading[k] * &rate });
        // In these units, which are powers of two, one tolerance suits all the variables.
        let unit = |speed: f64| if speed > 1e-100 && speed < 1e100 { 0.5f64.powi(speed.log2() as i32) } else { 1.0 };
        let units: [f64; LANES] = from_fn(|k| if k < 4 { unit(self.guides[0].span.speeds()[k]) } else { 1.0 });
        let derivatives = slopes.iter().cloned().chain(self.equations.velocity(&slopes));
        let derivatives: Vec<Expr> = derivatives.zip(units).map(|(slope, unit)| slope * unit.recip()).collect();
        let parameters: [Expr; 4] = from_fn(|k| Expr::variable(k) * units[k]);
        let field = Field::new(&Expr::substitute_all(&derivatives, &parameters)).ok()?;

        let position: [Interval; 3] = enclose(&self.equations.positions[0], start)?;
        let initial: Vec<Interval> = start.iter().chain(&position).zip(units).map(|(&x, unit)| x / unit).collect();
        let options = Options::new()
            .order(ORDER)
            .tolerance(STEP_SHARE * self.settings.tolerance(), UNIT)
            .max_steps(STEPS_PER_GUIDE * self.guides.len());
        let (mut integrator, mut stages) =
            (Integrator::new(&field, &initial, self.times(), &options).ok()?, Vec::new());
        while let Some(step) = integrator.advance() {
            let step = step.ok().filter(|_| self.settings.interrupted().is_none())?;
            if step.end_state().iter().any(|side| side.width() > 0.25 * max_error) {
                return None;
            }
            stages.push(Stage::of_step(step, units));
        }
        (!stages.is_empty()).then_some(stages)
    }

    /// Spans through the stages, with their ranges of time. The error of each is its distance from the `references`,
    /// plus the `inherited` error of those.
    fn fit(
        &self,
        stages: &[Stage],
        references: &[Stage],
        target: f64,
        inherited: impl Fn([f64; 2]) -> f64,
    ) -> Option<(Vec<Span>, Vec<[f64; 2]>)> {
        let (mut spans, mut ranges, mut pending) = (Vec::new(), Vec::new(), vec![self.times()]);
        for _ in 0..FITS_PER_GUIDE * self.guides.len() {
            let Some([from, to]) = pending.pop() else { return Some((spans, ranges)) };
            let [params, model] = (from < to).then(|| self.interpolate(stages, [from, to]))?;
            let floor = inherited([from, to]);
            let span = self.certify(params, model, [from, to], references);
            let error = span.as_ref().map_or(f64::INFINITY, |span| span.error().get());
            if let Some(mut span) = span.filter(|_| up(floor + error) <= target) {
                span.raise(Bound::counted(floor + error));
                spans.push(span);
                ranges.push([from, to]);
                continue;
            }
            // The error goes with the eighth power of the length.
            let count = if error.is_finite() { (error / (target - floor)).powf(0.125).ceil() as u32 } else { 2 };
            let count = count.clamp(2, 5);
            let cut = |k: u32| if k == count { to } else { from + (to - from) * (f64::from(k) / f64::from(count)) };
            pending.extend((0..count).rev().map(|k| [cut(k), cut(k + 1)]));
        }
        None
    }

    /// The parameter curve, kept within the piece, and the model curve.
    fn interpolate(&self, stages: &[Stage], [from, to]: [f64; 2]) -> [Bezier; 2] {
        let half = 0.5 * (to - from);
        let mut jets = [from, from + half * (1.0 + NODES[1]), from + half * (1.0 + NODES[2]), to]
            .map(|time| stages[stages[1..].partition_point(|stage| stage.times[0] <= time)].jet(time));
        for end in (0..2).filter(|&end| [from, to][end] == self.times()[end]) {
            let guide = self.guide_at(end);
            (jets[3 * end][0].0, jets[3 * end][1].0) = (guide.params.end(end), guide.span.model().end(end));
        }
        let [params, model] =
            [0, 1].map(|k| Bezier::hermite(jets.map(|jet| jet[k].0), jets.map(|jet| jet[k].1 * half)));
        let walls = self.guides[0].walls;
        [Bezier(params.0.map(|x| V4::from_fn(|k| x[k].max(walls[k].lo()).min(walls[k].hi())))), model]
    }

    /// The span, with a bound of the distance from its model curve to that of the references, and to both surfaces.
    pub fn certify(&self, params: Bezier, model: Bezier, times: [f64; 2], references: &[Stage]) -> Option<Span> {
        if !params.0.iter().chain(&model.0).all(|control| control.is_finite()) {
            return None;
        }
        let deviation = Stage::of_curves(times, &params, &model).deviation(references);
        // Later cuts round the parameters.
        let apart = (V4::from_fn(|k| deviation[k]) + params.rounding() * 2.0).up();
        let margin = self.guides[0].margin_for(&params);
        let speeds = self.speeds(&params, apart.max(margin))?;
        let moved = speeds * apart;
        let drift = V4::spatial([deviation[4], deviation[5], deviation[6]]).length_up();
        let error = Bound::counted(drift + (moved[0] + moved[1]).max(moved[2] + moved[3]));
        let gap = self.guides.iter().map(|guide| guide.span.gap()).fold(Bound::ZERO, Bound::max);
        let span = self.guides[0].span.redrawn([params, model], [error, gap], [speeds, margin]);
        error.is_finite().then_some(span)
    }

    /// Bounds the lengths of the surfaces' derivatives within `margin` of a curve.
    fn speeds(&self, params: &Bezier, margin: V4) -> Option<V4> {
        let mut speeds = V4::ZERO;
        for quarter in [-1.0, -0.5, 0.0, 0.5] {
            let (hull, margin) = (params.part([quarter, quarter + 0.5]).bounds(), (margin + params.rounding()).up());
            let cell: Cell = from_fn(|k| Interval::new(hull.lo[k], hull.hi[k]).inflate(margin[k]));
            for position in &self.equations.positions {
                let (_, slopes) = enclose_jet(position, &cell)?;
                speeds = speeds.max(V4::from_fn(|k| V4::spatial(slopes.map(|row| row[k].mag())).length_up()));
            }
        }
        Some(speeds)
    }
}

/// Bounds how far a curve gets from one of its ends, at parameter `tip`, on the way to the parameter `inner`.
fn reach(curve: &Bezier, tip: f64, inner: f64, end: usize) -> f64 {
    let part = curve.part([tip.min(inner), tip.max(inner)]);
    let farthest = part.0.iter().map(|&control| (control - curve.end(end)).length_up()).fold(0.0, f64::max);
    up(farthest + curve.rounding().length_up())
}
