//! Operations on solids whose results are known in closed form.

mod cells;
mod contacts;
mod profiles;
mod splits;
mod tools;
