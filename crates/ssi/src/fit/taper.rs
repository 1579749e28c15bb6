//! Ends a span where its links have shrunk too far.
//!
//! Links shrink geometrically towards a tight turn or a singular point. The length of the last span then says little about
//! the next, but the factor by which its links shrank does.

use crate::steer;

pub(super) struct Taper {
    /// The most by which the links of one span may shrink. There is no limit until a span has failed.
    limit: f64,
    /// Of the span in hand: its longest and shortest links, by how much the later ones shrink, and whether the limit ended it.
    longest: f64,
    shortest: f64,
    shrink: f64,
    is_cut: bool,
}

impl Default for Taper {
    fn default() -> Self {
        Self { limit: f64::INFINITY, longest: 0.0, shortest: f64::INFINITY, shrink: 1.0, is_cut: false }
    }
}

impl Taper {
    pub fn restart(&mut self) {
        *self = Self { limit: self.limit, ..Self::default() };
    }

    /// Whether the span may go on into a link of this length. It may always have its first.
    pub fn takes(&mut self, length: f64) -> bool {
        self.is_cut = self.longest > self.limit * length;
        if !self.is_cut {
            (self.longest, self.shortest) = (self.longest.max(length), self.shortest.min(length));
            self.shrink = self.shrink.max(self.longest / length);
        }
        !self.is_cut
    }

    /// Whether the links of the span are of about one length.
    pub fn is_even(&self) -> bool {
        self.longest <= steer::TAPERS[1] * self.shortest
    }

    /// Learns from a span with this multiple of the allowed error. Returns whether to try again with less taper.
    pub fn is_to_blame(&mut self, excess: f64) -> bool {
        let [least, usual] = steer::TAPERS;
        let is_blamed = excess > 1.0 && self.shrink > least && self.limit > least;
        if is_blamed {
            self.limit = if self.shrink > usual * usual {
                self.shrink.sqrt().min(usual)
            } else {
                least.max(self.shrink.powf(0.6))
            };
        } else if self.is_cut && excess < steer::TAPER_ROOM {
            self.limit *= self.limit.min((steer::TAPER_ROOM / excess).sqrt().sqrt());
        }
        is_blamed
    }
}
