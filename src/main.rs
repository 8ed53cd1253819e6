fn main() -> std::process::ExitCode {
    drayman::main()
}
