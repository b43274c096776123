from minlat.cli import main

main()
