fn main() -> std::process::ExitCode {
    pleach::main()
}
