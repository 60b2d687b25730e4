package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tailpath/tailpath/internal/chart"
	"github.com/tailpath/tailpath/internal/present"
	"github.com/tailpath/tailpath/internal/text"
	"github.com/tailpath/tailpath/internal/workbench"
)

func (a *app) studyCommand() *cobra.Command {
	var request workbench.StudyRequest
	files := studyFiles{format: "svg"}
	cmd := &cobra.Command{
		Use:   "study lrmes|diffusion|trading",
		Short: "Repeat one of the paper's three experiments",
		Long: `Study repeats an experiment from Cai, Chen and Lin, "Resampling Strategy in
Sequential Monte Carlo for Constrained Sampling Problems", and sets the results
beside the exact answers. Sizes default to the paper's.

  lrmes      five ways to estimate a firm's crisis loss (section 5.1)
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
	flags := cmd.Flags()
	flags.Var(parsed(&request.Runs, "N", "", studyCount), "runs", "independent runs (default: lrmes 100, diffusion 10, trading 1000)")
	flags.Var(parsed(&request.Particles, "N", "", studyCount), "particles", "particles a run; the methods compared keep the paper's proportions")
	flags.Var(parsed(&request.Pilots, "M", "", studyCount), "pilots", "pilots a run (default: lrmes 1000, else 300)")
	flags.Var(parsed(&request.Y30, "Y", "", studyNumber), "y30", "diffusion: the first observation (default: 1.49 and 6.49)")
	flags.Var(parsed(&request.Sigma, "S", "", studyNumber), "sigma", "diffusion: the observations' noise (default: 0.01, 1 and 2)")
	flags.Var(parsed(&request.Alpha, "A", "", studyNumber), "alpha", "trading: the linear cost (default: 0 and 0.5)")
	flags.BoolVar(&request.Printed, "printed", false, "use the scores as the paper prints them, without the remedies")
	flags.BoolVar(&request.Quick, "quick", false, "do few runs, to finish in seconds")
	flags.StringVar(&files.folder, "figures", "", "also write the figures into this `DIR`")
	flags.Var(parsed(&files.format, "svg|png", files.format, studyFormat), "figure-format", "the figures' kind of file")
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
	return emit(a, result, result.Warnings, view.Tables[0], func(p *page) {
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

func studyCount(s string) (int, error) {
	n, err := strconv.Atoi(s)
	switch {
	case n == math.MaxInt: // as Atoi gives for any larger number
		return 0, errors.New("that is far too many")
	case err != nil || n < 1:
		return 0, errors.New("give a whole number above zero")
	}
	return n, nil
}

func studyNumber(s string) (*float64, error) {
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return nil, errors.New("give a number, such as 0.5")
	}
	return &v, nil
}

func studyFormat(s string) (string, error) {
	if s != "svg" && s != "png" {
		return "", errors.New("give svg or png")
	}
	return s, nil
}
