//! Links that are proved to follow one another along one arc (*Link* and *Direction* in `docs/proofs.md`).

use certisect_interval::counted::up;

use crate::proof::heading::Heading;
use crate::proof::link::{Link, Proof};
use crate::proof::node::Node;
use crate::proof::system::System;

/// A chain in the making, in one direction from its seed.
pub(crate) struct Walk {
    links: Vec<Link>,
    end: Node,
    /// How the last link passes `end`.
    heading: Heading,
    /// The other end of the chain.
    home: Node,
    is_closed: bool,
}

/// The chain's other end, proved to be ahead on its last link.
pub(crate) struct Home(pub(super) Node);

impl Home {
    pub fn node(&self) -> &Node {
        &self.0
    }
}

getters!(Walk; end: Node, is_closed: bool;);

impl Walk {
    pub fn of(first: Link) -> Self {
        Self {
            end: first.to,
            heading: Heading::of(&first, &first.to),
            home: first.from,
            links: vec![first],
            is_closed: false,
        }
    }

    /// The walk from the seed the other way, which has no link yet. This one must have its own.
    pub fn backwards(&self) -> Self {
        let first = &self.links[0];
        let heading = Heading::of(first, &first.from).reversed();
        Self { links: Vec::new(), end: first.from.reversed(), heading, home: self.end, is_closed: false }
    }

    pub fn last(&self) -> Option<&Link> {
        self.links.last()
    }

    /// Adds a link, unless it starts elsewhere or may turn back along the last one.
    #[must_use]
    #[inline]
    pub fn push(&mut self, system: &System, link: Link) -> bool {
        let follows =
            link.from.x == self.end.wrapped(system).x && self.heading.agrees_with(&Heading::of(&link, &link.from));
        if follows {
            (self.end, self.heading) = (link.to, Heading::of(&link, &link.to));
            self.links.push(link);
        }
        follows
    }

    /// The chain's other end, if the last link comes back to it. In a self-intersection its mirror image serves too.
    #[inline]
    pub fn home(&self, system: &System) -> Option<Home> {
        let link = self.last()?;
        let homes = [Some(self.home), system.is_self.then(|| self.home.mirrored())].into_iter().flatten();
        let is_reached =
            |home: &Node| link.ahead(home) > up((home.error + link.from.error)[link.lead]) && link.holds(home);
        let reached = homes.map(|home| home.near(system, link.centre())).filter(is_reached);
        reached.min_by(|a, b| link.ahead(a).total_cmp(&link.ahead(b))).map(Home)
    }

    pub fn close(&mut self, home: Home) {
        self.stop_at(home.0);
        self.is_closed = true;
    }

    /// Ends the last link at another chain's end, which is in the link's coordinates, or else level with it.
    pub fn stop_at(&mut self, end: Node) {
        let Some(link) = self.links.last_mut() else { return };
        if link.holds(&end) {
            link.to = if end.tangent[link.lead] * link.direction() < 0.0 { end.reversed() } else { end };
        } else if let Proof::Band(band) = &link.proof
            && link.ahead(&end) < link.ahead(&link.to)
        {
            // The two may or may not be one arc, but must not run side by side.
            link.to.0.x = band.strand.point(band.strand.parameter(end.x));
        }
        self.end = link.to;
    }
}

/// What stopped a chain at one end. It steers what is tried there next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stop {
    /// The arc is well outside the domain. Otherwise no further link was proved.
    pub is_outside: bool,
    /// About how far ahead the contact is that stopped it; zero if none did.
    pub to_contact: f64,
}

/// Links along one arc; at least one. Each link's `to` is the same solution as the next one's `from`.
#[derive(Debug)]
pub(crate) struct Chain {
    pub(super) links: Vec<Link>,
    pub(super) is_closed: bool,
    pub stops: [Stop; 2],
}

getters!(Chain; ; links: [Link]);

impl Chain {
    /// Joins a walk and the one that was made backwards from it.
    pub fn new(system: &System, [behind, ahead]: [Walk; 2], stops: [Stop; 2]) -> Self {
        let mut chain = Self { links: behind.links, is_closed: behind.is_closed || ahead.is_closed, stops };
        chain.reverse();
        chain.links.extend(ahead.links);
        for _ in 0..if chain.is_closed { 0 } else { 2 } {
            chain.disclaim_beyond_end(system);
            chain.reverse();
        }
        chain
    }

    fn reverse(&mut self) {
        self.links.iter_mut().for_each(Link::reverse);
        self.links.reverse();
    }

    /// Links overhang their nodes, but must not claim what lies beyond the chain's end.
    fn disclaim_beyond_end(&mut self, system: &System) {
        let end = self.links[self.links.len() - 1].to;
        for link in &mut self.links {
            let (end, k) = (end.near(system, link.centre()), link.lead);
            if link.claim.meets(end.enclosure()) && (end.x[k] - link.to.x[k]) * link.direction() >= -2.0 * end.error[k]
            {
                link.disclaim_beyond(&end);
            }
        }
    }
}

#[cfg(test)]
pub(crate) mod tests;
