from catchbook._cli import main

main()
