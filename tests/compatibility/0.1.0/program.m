function unprovoked = program()
    % A program written against release 0.1.0. It must pass, unchanged, with every later library.
    % It returns the error identifiers that no small problem causes, for the caller to look for in the package.
    unprovoked = {'ricsens:memory', 'ricsens:noConvergence', 'ricsens:internal'};
    solving();
    reports();
    questions();
    measures();
    limits_and_seeds();
    refusals();
end

function near(values, exact)
    assert(isequal(size(values), size(exact)) && all(abs(values - exact) <= 1e-12 * max(1, abs(exact))), ...
           '%s is not %s', mat2str(values), mat2str(exact));
end

function data = plant()
    % The CARE with these A, B, Q, R, S and E has x = 1, k = 4 and the pole -2.5. By those six, the derivatives
    % of x are 0.2, -0.8, 0.05, 0.8, -0.4 and -0.5; of k, 0.8, -1.2, 0.2, -0.8, -0.6 and 0.
    data = {3, 2, 4, 1, 0, 2};
end

function values = by_block(blocks)
    values = [blocks.A, blocks.B, blocks.Q, blocks.R, blocks.S, blocks.E];
end

function solving()
    data = plant();
    [X, L, K] = ricsens.care(data{:});
    near([X, L, K], [1, -2.5, 4]);
    [X, L, K, report] = ricsens.dare(2i, 1, 0, [], [], []);
    near([X, L, K], [3, 0.5i, 1.5i]);
    assert(report.is_complex && strcmp(report.equation, 'dare'));
    near(ricsens.care(data{:}, 'X', 1.1), 1.1);
    near(ricsens.care(data{:}, 'X', 1.1, 'refine', true), 1);
    for equation = {'care', 'icare'}
        report = ricsens.audit(equation{1}, 1.001, data{:});
        errors = [1.001 * report.forward_error, ricsens.entry_errors(report, 'of', 'K') / 4];
        assert(all(errors > 0.000999 & errors < 0.01));
    end
    for equation = {'dare', 'idare'}
        report = ricsens.audit(equation{1}, 3.1, 2, 1, 0, 'refine', true);
        near(report.solution, 3);
    end
    assert(~isempty(regexp(ricsens.version(), '^\d+\.\d+\.\d+', 'once')));
end

function reports()
    data = plant();
    analysis = ricsens.analysis('care', data{:});
    asked = {'method', 'exact', 'of', 'K', 'sce', 6, 'seed', 1, 'kind', 'componentwise', 'blame', true, ...
             'derivative', struct('S', 1), 'gradient', 1};
    [~, ~, ~, report] = ricsens.care(data{:}, asked{:});
    for each = {analysis, struct(analysis), report}
        a = each{1};
        assert(strcmp(a.equation, 'care') && a.has_gain && ~a.is_complex && ~a.is_inaccurate);
        near([a.n, a.m, a.solution, a.gain, a.poles, a.forward_error, a.residual], [1, 1, 1, 4, -2.5, 0, 0]);
    end
    for each = {report, struct(report), ricsens.report(analysis, asked{:}, 'blame', [1, 1])}
        r = each{1};
        assert(r.is_exact && ~r.has_tolerances && ischar(r.text));
        near([r.stability_margin, r.normwise^2, r.mixed, r.componentwise], [2.5, 4.6, 4.2, 4.2]);
        near([r.gain_forward_error, r.gain_normwise^2, r.gain_mixed, r.gain_componentwise], [0, 0.8, 1.6, 1.6]);
        near([r.sce.absolute^2, r.sce.relative^2, r.blame.worst_case, r.derivative], [12.8, 0.8, 6.4, -0.6]);
        near(by_block(r.gradient), [0.8, -1.2, 0.2, -0.8, -0.6, 0]);
    end
    assert(strcmp(evalc('disp(report)'), report.text));
    report = ricsens.report(analysis, 'tolerances', struct('A', 1), 'weights', [0, 1, 0, 0, 0, 0]);
    near([report.gain_normwise, report.gain_mixed, ricsens.condition(report, 'mixed', 'of', 'X')], [0.3, 0.2, 0.2]);
end

function questions()
    data = plant();
    analysis = ricsens.analysis('care', data{:});
    near(ricsens.condition(analysis, 'mixed', 'of', 'K', 'method', 'auto'), 1.6);
    [absolute, relative] = ricsens.condition_matrix(analysis, 'of', 'K', 'kind', 'worst_case');
    near([absolute, relative, ricsens.condition_matrix(analysis)], [6.4, 1.6, 4.2]);
    near(ricsens.condition_matrix(analysis, 'kind', 'componentwise')^2, 4.6);
    % With a sample for each of the six coordinates, the estimate is exact.
    [absolute, relative] = ricsens.sce(analysis, 'of', 'K', 'samples', 6);
    near([absolute, relative].^2, [12.8, 0.8]);
    blame = ricsens.blame(analysis, 'of', 'K', 'entry', [1, 1], 'method', 'exact');
    near([blame.entry, blame.worst_case], [1, 1, 6.4]);
    near([by_block(blame.shares), by_block(blame.totals)], repmat([3, 3, 1, 1, 0, 0] / 8, 1, 2));
    near(ricsens.derivative(analysis, struct('Q', 1), 'of', 'K'), 0.2);
    near(by_block(ricsens.gradient(analysis, 1, 'of', 'X')), [0.2, -0.8, 0.05, 0.8, -0.4, -0.5]);
    [changes, attained] = ricsens.normwise_perturbation(analysis, 'of', 'K');
    near([changes.A, attained].^2, [4.05, 0.8]);
    [changes, attained] = ricsens.entry_perturbation(analysis, [1, 1], 'of', 'K');
    near([abs(changes.A), attained], [3, 6.4]);

    window = figure('Visible', 'off');
    handles = ricsens.plot(analysis, 'of', 'K', 'entry', [1, 1], 'method', 'estimate', 'samples', 2, 'seed', 1);
    assert(numel(handles) == 2 && all(strcmp(get(handles, 'Type'), 'axes')));
    close(window);
end

function measures()
    % This CARE has x = 4. Relative changes of A, G and Q move it by 0.6, 0.8 and 0.2 of itself.
    [X, ~, K, report] = ricsens.care(3, [], 8, 'G', 2, 'gradient', 1);
    near([X, report.gradient.G], [4, -1.6]);
    assert(isempty(K) && ~report.has_gain && isempty(report.gain_mixed));
    near(cellfun(@(measure) ricsens.condition(report, measure), {'normwise', 'sun'}).^2, [1.04, 1.04]);
    for measure = {'normwise_bound', 'mixed', 'componentwise', 'mixed_bound', 'componentwise_bound', ...
                   'unstructured_normwise_bound', 'unstructured_mixed', 'unstructured_componentwise'}
        near(ricsens.condition(report, measure{1}), 1.6);
    end
end

function limits_and_seeds()
    A = [0, 1; 0, 0];
    Q = [1, 0; 7, 2];
    fails('ricsens:notHermitian', @() ricsens.care(A, [0; 1], Q, 'triangle', 'both'));
    near(ricsens.care(A, [0; 1], Q', 'triangle', 'lower', 'progress', true) * [1; 0], [2; 1]);
    analysis = ricsens.analysis('care', A, [], Q, 'G', diag([0, 1]), 'triangle', 'upper', 'order_limit', 1);
    % What release 0.1.0 gave. Another direction would change the first digit.
    estimate = ricsens.sce(analysis, 'kind', 'normwise', 'samples', 2, 'seed', 2024, 'progress', false);
    near(estimate(1, :), [23.14361452138692, 17.67065316592169]);
    fails('ricsens:tooLarge', @() ricsens.condition_matrix(analysis));
    cancel = @(fraction) error('program:cancelled', 'at %g', fraction);
    fails('program:cancelled', @() ricsens.condition_matrix(analysis, 'OrderLimit', 2, 'progress', cancel));
    fails('ricsens:notApplicable', @() ricsens.entry_errors(analysis, 'of', 'K'));
end

function refusals()
    fails('ricsens:argument', @() ricsens.care(1, [1; 1], 1));
    fails('ricsens:notFinite', @() ricsens.care(NaN, 1, 1));
    fails('ricsens:singular', @() ricsens.care(1, 1, 1, 0));
    fails('ricsens:notStabilizable', @() ricsens.care(1, 0, 1));
    fails('ricsens:boundary', @() ricsens.care(0, 1, 0));
    fails('ricsens:notStabilizing', @() ricsens.audit('care', -1, 0, 1, 1));
    % This X stabilizes, but the equation has no solution.
    warns('ricsens:inaccurate', 'ricsens.audit(''care'', 1, 0, 1, -1);');
    warns('ricsens:unusedOption', 'ricsens.care(1, 1, 1, ''sce'', 3);');
end

function fails(identifier, call)
    found = 'no error';
    try
        call();
    catch failure
        found = failure.identifier;
    end
    assert(strcmp(found, identifier), 'expected %s, but found %s', identifier, found);
end

function warns(identifier, code)
    lastwarn('');
    evalc(code);
    [~, found] = lastwarn();
    assert(strcmp(found, identifier), 'expected %s, but found "%s"', identifier, found);
end
