//! Solids whose measures, sections and relations are known in closed form, upright and in seeded poses.

mod build;
mod clashes;
mod measures;
mod meshes;
mod points;
mod sections;
mod sewing;
