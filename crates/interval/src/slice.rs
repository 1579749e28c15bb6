//! Operations on whole slices, which choose the processor's best instructions once for the loop.
//!
//! The results are the same as those of the operators, entry by entry. Each function returns [`Error::Size`] if the
//! lengths differ, and then writes nothing.
//!
//! ```
//! use certisect_interval::{Interval, slice};
//!
//! let sides = [Interval::new(1.0, 2.0), Interval::new(-1.0, 3.0)];
//! let mut areas = [Interval::ZERO; 2];
//! slice::mul(&sides, &sides, &mut areas)?;
//! assert_eq!(areas, [Interval::new(1.0, 4.0), Interval::new(-3.0, 9.0)]);
//! # Ok::<(), certisect_interval::Error>(())
//! ```

use crate::error::check_size;
use crate::pair::dispatch;
use crate::{Error, Interval};

macro_rules! entrywise {
    ($($(#[$doc:meta])* $name:ident($($input:ident),+) = |$fma:pat_param| $entry:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name($($input: &[Interval],)+ out: &mut [Interval]) -> Result<(), Error> {
            $(check_size(concat!("the length of `", stringify!($input), "`"), $input.len(), out.len())?;)+
            dispatch(
                #[inline(always)]
                move |$fma| {
                    $(let $input = &$input[..out.len()];)+
                    for index in 0..out.len() {
                        $(let $input = $input[index];)+
                        out[index] = $entry;
                    }
                },
            );
            Ok(())
        }
    )*};
}

entrywise! {
    /// `out = a + b`.
    add(a, b) = |_| a + b;
    /// `out = a − b`.
    sub(a, b) = |_| a - b;
    /// `out = a·b`.
    mul(a, b) = |fma| a.times(b, fma);
    /// `out = a/b`.
    div(a, b) = |fma| a.quotient(b, fma);
    /// `out = a²`.
    sqr(a) = |fma| a.square(fma);
    /// `out = √a`.
    sqrt(a) = |fma| a.root(fma);
}

/// `out += factor·a`.
pub fn add_scaled(factor: Interval, a: &[Interval], out: &mut [Interval]) -> Result<(), Error> {
    check_size("the length of `a`", a.len(), out.len())?;
    dispatch(
        #[inline(always)]
        move |fma| {
            for (out, a) in out.iter_mut().zip(a) {
                *out += a.times(factor, fma);
            }
        },
    );
    Ok(())
}

/// The sum of the products, taken in order.
pub fn dot(a: &[Interval], b: &[Interval]) -> Result<Interval, Error> {
    check_size("the length of `b`", b.len(), a.len())?;
    Ok(dispatch(
        #[inline(always)]
        move |fma| {
            let mut sum = Interval::ZERO;
            for (a, &b) in a.iter().zip(b) {
                sum += a.times(b, fma);
            }
            sum
        },
    ))
}
