//! Exact equations in one unknown, whose multiplicities and boundary roots can be decided.
//!
//! The argument is Multiplicity in `docs/proofs/solver-ipp.md`.

use certisect_bernstein::Power;
use certisect_interval::Interval;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use crate::search::Job;
use crate::square_free::IntegerPolynomial;
use crate::{Root, Solutions, isolate};

/// Simple roots can be told apart as far as the floats can.
const CLOSER: f64 = 1e-280;
/// Exact subdivision is abandoned once a piece has this many bits, or after this many halvings.
const MAX_BITS: u64 = 1 << 18;
const MAX_HALVINGS: usize = 1024;
const MAX_COUNTED_DEGREE: usize = 64;

pub(crate) fn solve(equations: &[Power<BigRational>], mut job: Job) -> Solutions {
    let polynomials: Vec<_> =
        equations.iter().map(|equation| IntegerPolynomial::new(equation.coefficients())).collect();
    let domain = job.domain()[0];
    let mut rounded = isolate::solve_closely(&mut job, 1e-8);
    // Most polynomials have simple roots only, and need no algebra.
    if equations.len() > 1 || !rounded.cover.is_empty() || !rounded.roots.iter().all(Root::is_unique) {
        if let Some(solutions) = by_layers(&polynomials, job) {
            return solutions;
        }
    } else {
        rounded.roots.retain_mut(|root| clip(root, &polynomials[0], domain));
    }
    rounded
}

fn by_layers(polynomials: &[IntegerPolynomial], job: Job) -> Option<Solutions> {
    let interrupted = job.interrupted;
    let common = polynomials[1..].iter().try_fold(polynomials[0].clone(), |all, one| all.gcd(one, interrupted))?;
    // The zero polynomial has no power form here, and is left to the cover.
    common.to_power()?;
    let layers = common.layers(interrupted)?;
    let Some(simple) = layers.first() else { return Some(Solutions { work: job.work, ..Solutions::default() }) };

    let (domain, exact) = (job.domain(), [simple.to_power()?]);
    let equations = [exact[0].enclose_scaled(domain).ok()?];
    let mut solutions = isolate::solve_closely(&mut Job { equations: &equations, exact: Some(&exact), ..job }, CLOSER);
    solutions.roots.retain_mut(|root| clip(root, simple, domain[0]));
    solutions.roots.retain_mut(|root| {
        let count = if root.unique { Some(1) } else { count_roots(&exact[0], root.bounds[0], interrupted) };
        root.unique = count == Some(1);
        count != Some(0)
    });
    for root in solutions.roots.iter_mut().filter(|root| root.unique) {
        let range = root.bounds[0];
        let multiplicity = layers.iter().take_while(|layer| layer.brackets_root(range.lo(), range.hi())).count();
        (root.unique, root.multiplicity) = (multiplicity == 1, Some(multiplicity));
    }
    Some(solutions)
}

/// Cuts the box of a simple root of `polynomial` to the domain, and says whether the root is in what is left.
fn clip(root: &mut Root, polynomial: &IntegerPolynomial, [lo, hi]: [f64; 2]) -> bool {
    let (whole, inside) = (root.bounds[0], root.bounds[0].intersection(Interval::new(lo, hi)));
    root.bounds[0] = inside;
    !inside.is_empty() && (!root.unique || inside == whole || polynomial.brackets_root(inside.lo(), inside.hi()))
}

/// Counts the roots in `range`, all simple, by Descartes' rule on exact halves. It sees below the spacing of the floats.
fn count_roots(polynomial: &Power<BigRational>, range: Interval, interrupted: &dyn Fn() -> bool) -> Option<usize> {
    let ends = [BigRational::from_float(range.lo())?, BigRational::from_float(range.hi())?];
    // Beyond this degree even the change of basis takes seconds.
    if polynomial.degrees()[0] > MAX_COUNTED_DEGREE {
        return None;
    }
    let is_root = |x: &BigRational| polynomial.evaluate(std::slice::from_ref(x)).is_zero();
    let mut count = ends[..if range.is_point() { 1 } else { 2 }].iter().filter(|end| is_root(end)).count();
    let (mut pieces, half) = (vec![polynomial.to_bernstein(&[ends]).ok()?], BigRational::new(1.into(), 2.into()));
    for _ in 0..MAX_HALVINGS {
        let Some(piece) = pieces.pop() else { return Some(count) };
        let signs: Vec<_> = piece.coefficients().iter().filter(|c| !c.is_zero()).map(Signed::is_positive).collect();
        match signs.windows(2).filter(|pair| pair[0] != pair[1]).count() {
            changes @ (0 | 1) => count += changes,
            _ if interrupted() || piece.coefficients().iter().map(|c| c.numer().bits()).sum::<u64>() > MAX_BITS => {
                break;
            }
            _ => {
                let (lower, upper) = piece.split(0, &half);
                count += usize::from(upper.coefficients()[0].is_zero());
                pieces.extend([lower, upper]);
            }
        }
    }
    None
}
