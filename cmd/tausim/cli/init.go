package cli

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tausim/tausim/internal/input"
	"github.com/tausim/tausim/scenarios"
)

func (a *app) initCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "init [NAME]",
		Short:   "Print a built-in scenario as a commented file to edit",
		Long:    "Print a built-in scenario, by default quickstart, as a commented file to edit. It is YAML in every format.",
		Example: "  tausim init quickstart > mine.yaml",
		Args:    takes(0, 1),
		RunE: func(_ *cobra.Command, args []string) error {
			name := append(args, "quickstart")[0]
			builtIn, ok := scenarios.FindBuiltIn(name)
			if !ok {
				var names []string
				for _, b := range scenarios.BuiltIns() {
					names = append(names, b.Name)
				}
				return input.Errorf("", 0, "there is no built-in scenario named %s; choose from %s", input.Printable(name), strings.Join(names, ", "))
			}
			_, err := io.WriteString(a.stdout, builtIn.Text)
			return err
		},
	}
}
