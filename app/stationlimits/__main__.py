from stationlimits.cli.main import main

main()
