from unswap_server.cli import main

main()
