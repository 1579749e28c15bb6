//! Points of the unknowns, with and without a proof (*Link* in `docs/proofs.md`).

use std::ops::Deref;

use certisect_interval::counted::V4;
use certisect_space::Aabb;

use crate::proof::system::System;

/// A point on or near an arc. Only a [`Node`] is proved to have a solution within `error`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub x: V4,
    /// A guess of length one, pointing along the chain.
    pub tangent: V4,
    pub error: V4,
}

impl Mark {
    pub fn guess(x: V4, tangent: V4) -> Self {
        Self { x, tangent, error: V4::ZERO }
    }

    #[inline]
    pub fn enclosure(&self) -> Aabb {
        Aabb::around(self.x, self.error)
    }

    pub fn reversed(self) -> Self {
        Self { tangent: -self.tangent, ..self }
    }

    pub fn mirrored(self) -> Self {
        Self { x: self.x.mirrored(), tangent: self.tangent.mirrored(), error: self.error.mirrored() }
    }

    /// The same point with its parameters on `reference`'s side of each seam.
    #[inline]
    pub fn near(self, system: &System, reference: V4) -> Self {
        self.moved_to(system, system.near(self.x, reference))
    }

    #[inline]
    pub fn wrapped(self, system: &System) -> Self {
        self.moved_to(system, system.wrap(self.x))
    }

    #[inline]
    fn moved_to(self, system: &System, x: V4) -> Self {
        if x == self.x { self } else { Self { x, error: (self.error + system.fuzz).up(), ..self } }
    }
}

/// A mark with a true solution within its error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node(pub(super) Mark);

impl Deref for Node {
    type Target = Mark;
    #[inline]
    fn deref(&self) -> &Mark {
        &self.0
    }
}

impl Node {
    pub fn reversed(self) -> Self {
        Self(self.0.reversed())
    }

    pub fn mirrored(self) -> Self {
        Self(self.0.mirrored())
    }

    #[inline]
    pub fn near(self, system: &System, reference: V4) -> Self {
        Self(self.0.near(system, reference))
    }

    #[inline]
    pub fn wrapped(self, system: &System) -> Self {
        Self(self.0.wrapped(system))
    }
}

/// Where a link is to start: at the node of the last one, or at the solution near a guess.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Origin {
    Node(Node),
    Guess(Mark),
}

impl Deref for Origin {
    type Target = Mark;
    #[inline]
    fn deref(&self) -> &Mark {
        match self {
            Self::Node(node) => node,
            Self::Guess(mark) => mark,
        }
    }
}
