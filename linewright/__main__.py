import sys

from linewright.launch import main

sys.exit(main())
