fn main() -> std::process::ExitCode {
    robojudge::main()
}
