//! Newton, Krawczyk and branch-and-prune solvers with proofs.
