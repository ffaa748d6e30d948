"""One module or package a step: model in, result out."""
