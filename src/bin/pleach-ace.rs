fn main() -> std::process::ExitCode {
    pleach::ace_main()
}
