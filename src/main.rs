fn main() -> std::process::ExitCode {
    shopmoor::run_command_line()
}
