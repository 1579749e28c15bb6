//! The documented API of release 0.1.0, commit 055d6f2. This test passes by compiling, so add to it but never take away.
#![allow(dead_code, unused_imports, unused_variables)]
#![allow(clippy::extra_unused_lifetimes, clippy::implied_bounds_in_impls, clippy::type_complexity)]
#![deny(ambiguous_glob_imports)]

use std::panic::{RefUnwindSafe, UnwindSafe};

/// Functions, constants and variants of a type, a trait or a module, each with its type.
macro_rules! items {
    ($($owner:ident $([$($generics:tt)*])? { $($($name:ident),+: $type:ty;)+ })+) => {$(
        const _: () = {
            fn kept<$($($generics)*)?>() {
                $($(let _: $type = $owner::$name;)+)+
            }
        };
    )+};
}

/// The traits of types.
macro_rules! traits {
    ($($(for[$($generics:tt)*])? ($($type:ty),+): $bounds:ty;)+) => {$(
        traits!(@each [$($($generics)*)?] $bounds; $($type),+);
    )+};
    (@each $generics:tt $bounds:ty; $($type:ty),+) => {$(traits!(@one $generics $bounds; $type);)+};
    (@one [$($generics:tt)*] $bounds:ty; $type:ty) => {
        const _: () = {
            fn kept<$($generics)*>(value: $type) -> $bounds {
                value
            }
        };
    };
}

/// The public fields of a struct, or of a variant of an enum.
macro_rules! fields {
    ($($owner:ident $(::$variant:ident)? { $($field:tt: $type:ty),+ })+) => {$(
        const _: fn($owner) = |value| {
            fields!(@each value ($owner $(::$variant)?) $($field: $type),+);
        };
    )+};
    (@each $value:ident ($path:path) $($field:tt: $type:ty),+) => {$(
        #[allow(irrefutable_let_patterns)]
        if let $path { $field: field, .. } = &$value {
            let _: &$type = field;
        }
    )+};
}

/// Enums that a user may match without a wildcard.
macro_rules! exhaustive {
    ($($owner:ident: $($variant:ident),+;)+) => {$(
        const _: fn($owner) = |value| match value {
            $($owner::$variant { .. } => {})+
        };
    )+};
}

/// A trait that a user can implement with these methods alone.
macro_rules! implementable {
    ($trait:ident: $(fn $name:ident $arguments:tt $(-> $result:ty)?;)+) => {
        const _: () = {
            #[derive(Clone, Debug)]
            struct Own;
            impl $trait for Own {
                $(fn $name $arguments $(-> $result)? { unimplemented!() })+
            }
        };
    };
}

/// Names that are the same items in two modules; otherwise the last import is ambiguous.
macro_rules! reexports {
    ($($module:ident = $($origin:ident)::+: $($name:ident),+;)+) => {$(
        const _: () = {
            mod both {
                use $module::{$($name as _),+};
                use $module::*;
                use $($origin)::+::*;
                use self::{$($name as _),+};
            }
        };
    )+};
}

/// The traits that the compiler implements, and that a new private field could take away.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

mod bernstein;
mod brep;
mod expr;
mod facade;
mod geometry;
mod incidence;
mod interval;
#[cfg(feature = "interval-features")]
mod interval_features;
mod io;
mod ode_validated;
mod solver_ipp;
mod solver_newton;
mod ssi;
