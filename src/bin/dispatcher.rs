//! The `dispatcher` node.

fn main() -> std::process::ExitCode {
    sortie_planner::programs::dispatcher()
}
