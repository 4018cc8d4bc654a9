from hopcut.cli.main import main

main()
