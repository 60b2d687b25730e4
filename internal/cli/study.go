package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/setting"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) studyCommand() *cobra.Command {
	var request workbench.StudyRequest
	var files studyFiles
	cmd := &cobra.Command{
		Use:   "study lrmes|diffusion|trading",
		Short: "Repeat one of the paper's three experiments",
		Long: `Study repeats an experiment from Cai, Chen and Lin, "Resampling Strategy in
Sequential Monte Carlo for Constrained Sampling Problems", and sets the results
beside the exact answers. Sizes default to the paper's.

  lrmes      five ways to estimate a firm's LRMES (section 5.1)
  diffusion  a diffusion with two noisy observations, in six cases (section 5.2)
  trading    plain SMC against backward pilots, then Viterbi (section 5.3)`,
		Example: `  tailpath study lrmes --quick
  tailpath study diffusion --y30 6.49 --sigma 1 --particles 5000
  tailpath study trading --alpha 0.5 --figures figures --figure-format png`,
		ValidArgs: workbench.Studies(),
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 || !slices.Contains(workbench.Studies(), args[0]) {
				return errors.New("name one study: lrmes, diffusion or trading")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			request.Study, request.Seed, request.Workers = args[0], a.seed, a.workers
			return a.study(cmd.Context(), request, files)
		},
	}
	addFlags(cmd, request.Settings(), setting.List{
		setting.Of(&files.folder, "figures", setting.Text.Named("DIR"), "also write the figures into this folder"),
		setting.Of(&files.format, "figure-format", setting.OneOf("KIND", "svg", "png").Default("svg"), "the figures' kind of file"),
	})
	return cmd
}

func (a *app) study(ctx context.Context, request workbench.StudyRequest, files studyFiles) error {
	if err := request.Validate(); err != nil {
		return err
	}
	if files.folder != "" { // before the work, so that a bad folder wastes none
		if err := os.MkdirAll(files.folder, 0o777); err != nil {
			return fmt.Errorf("--figures: %w", err)
		}
	}
	result, err := workbench.Study(ctx, request, a.progress())
	if err != nil {
		return err
	}
	view := present.Study(result)
	if files.folder != "" {
		if err := files.write(ctx, view.Figures); err != nil {
			return err
		}
		defer a.say(fmt.Sprintf("wrote %s to %s", text.Plural(len(view.Figures), "figure"), files.folder))
	}
	return emit(a, result, &result.Warnings, view.Tables[0], func(p *page) {
		p.heading(view.Title, view.About)
		figures := make([]chart.Figure, len(view.Figures))
		for i, f := range view.Figures {
			figures[i] = f.Figure
		}
		p.figure(figures...)
		for _, t := range view.Tables { // last, so that they stay on the screen
			p.table(t)
		}
	})
}

type studyFiles struct{ folder, format string }

func (s studyFiles) write(ctx context.Context, figures []present.StudyFigure) error {
	for _, f := range figures {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := f.Save(filepath.Join(s.folder, f.Name+"."+s.format)); err != nil {
			return err
		}
	}
	return nil
}
