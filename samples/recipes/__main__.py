from planner.files import save
from samples import SAMPLES
from samples.recipes import RECIPES

for sample in SAMPLES:
    save(RECIPES[sample.file_name](), sample.path)
    print(sample.path)
