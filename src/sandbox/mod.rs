mod containment;
pub use containment::Containment;
pub fn serve_if_supervisor() -> Option<std::process::ExitCode> {
    None
}
