package workbench
import "context"
func LoadScenarios(ctx context.Context, src Source, path string) (scenarios []StressScenario, err error) {return}
