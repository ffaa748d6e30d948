Attribute VB_Name = "PlannerSheets"
' What Python needs from Excel and xlwings does not offer. It is VBA because that is the same on
' Windows and macOS, and because a loop here costs no calls between processes.
' planner.excel.helper is the other end.
Option Explicit
Option Private Module

Private Const OUR_NAMES As String = "_planner_"

' Answers "ok:" and the result, or "no:" and Excel's reason, so that no error dialog opens.
Public Function PlannerDo(ByVal job As String, ByVal bookName As String, _
    Optional ByVal sheetName As String = "", Optional ByVal detail As String = "") As String
    Dim book As Workbook, sheet As Worksheet, result As String
    On Error GoTo failed
    Set book = Workbooks(bookName)
    If sheetName <> "" Then Set sheet = book.Worksheets(sheetName)
    Select Case job
        Case "1904": result = YesOrNo(book.Date1904)
        Case "protected": result = YesOrNo(IsProtected(book, sheet))
        Case "extent": result = Extent(sheet)
        Case "clocks": result = ClockFormats(sheet.Range(detail))
        Case "names": result = OurNames(book)
        Case "define": DefineName book, sheet, Split(detail, "=", 2)
        Case "strip": Strip sheet
        Case "dress": result = Dress(book, sheet, Split(detail, "|"))
        Case "relink": Relink book, Workbooks(detail)
        Case "edit": result = ApplyEdits(book, Workbooks(detail))
        Case "copy": book.SaveCopyAs detail
        Case "show": ShowSheet book, sheet
        Case Else: Err.Raise 5, , "These buttons are older than the installed planner."
    End Select
    PlannerDo = "ok:" & result
    Exit Function
failed:
    PlannerDo = "no:" & Err.Description
End Function

' CStr would give the word in the language of the planner's Excel.
Private Function YesOrNo(ByVal fact As Boolean) As String
    If fact Then YesOrNo = "yes" Else YesOrNo = "no"
End Function

Private Function IsProtected(ByVal book As Workbook, ByVal sheet As Worksheet) As Boolean
    If sheet Is Nothing Then
        IsProtected = book.ProtectStructure
    Else
        IsProtected = sheet.ProtectContents
    End If
End Function

' The last row and column that hold anything. UsedRange also counts formatted cells, and both
' End and Find pass over rows that a filter hides.
Private Function Extent(ByVal sheet As Worksheet) As String
    Dim bottom As Long, edge As Long
    bottom = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - 1
    edge = sheet.UsedRange.Column + sheet.UsedRange.Columns.Count - 1
    Extent = LastFilled(sheet, bottom, edge, True) & " " & LastFilled(sheet, bottom, edge, False)
End Function

Private Function LastFilled(ByVal sheet As Worksheet, ByVal bottom As Long, ByVal edge As Long, _
    ByVal byRows As Boolean) As Long
    Dim low As Long, high As Long, middle As Long, rest As Range
    If byRows Then high = bottom Else high = edge
    Do While low < high
        middle = (low + high + 1) \ 2
        If byRows Then
            Set rest = sheet.Range(sheet.Cells(middle, 1), sheet.Cells(high, edge))
        Else
            Set rest = sheet.Range(sheet.Cells(1, middle), sheet.Cells(bottom, high))
        End If
        If Application.WorksheetFunction.CountA(rest) > 0 Then low = middle Else high = middle - 1
    Loop
    LastFilled = low
End Function

' A time reaches Python as a bare number, and 0:30 must not pass for 0.02 minutes. So list each
' run of a column whose format may be a time's: the column, two rows and the format.
Private Function ClockFormats(ByVal area As Range) As String
    Dim i As Long
    For i = 1 To area.Columns.Count
        ClockFormats = ClockFormats & ClockRuns(area.Worksheet, i, 1, area.Rows.Count)
    Next i
End Function

Private Function ClockRuns(ByVal sheet As Worksheet, ByVal across As Long, ByVal first As Long, _
    ByVal last As Long) As String
    Dim part As Range, shown As String, middle As Long
    Set part = sheet.Range(sheet.Cells(first, across), sheet.Cells(last, across))
    If Application.WorksheetFunction.Count(part) = 0 Then Exit Function
    If Not IsNull(part.NumberFormat) Then shown = part.NumberFormat
    If shown = "" And first < last Then
        middle = (first + last) \ 2
        ClockRuns = ClockRuns(sheet, across, first, middle) & _
            ClockRuns(sheet, across, middle + 1, last)
    ElseIf InStr(shown, ":") + InStr(shown, "[") + InStr(LCase$(shown), "h") > 0 Then
        ClockRuns = across & vbTab & first & vbTab & last & vbTab & shown & vbLf
    End If
End Function

' A line for each of our hidden names: its sheet, if it has one, itself, and what it refers to.
Private Function OurNames(ByVal book As Workbook) As String
    Dim entry As Object, owner As String, cut As Long
    For Each entry In book.Names
        cut = InStrRev(entry.Name, "!")
        If Mid$(entry.Name, cut + 1, Len(OUR_NAMES)) = OUR_NAMES Then
            owner = ""
            If cut > 0 Then owner = Left$(entry.Name, cut - 1)
            If Left$(owner, 1) = "'" Then owner = Replace(Mid$(owner, 2, cut - 3), "''", "'")
            OurNames = OurNames & owner & vbTab & Mid$(entry.Name, cut + 1) & vbTab & _
                entry.RefersTo & vbLf
        End If
    Next entry
End Function

' The definition is a name and its formula, or a name alone to remove it. It is looked for by
' its full name, since Names("x") takes the active sheet's x before the workbook's.
Private Sub DefineName(ByVal book As Workbook, ByVal sheet As Worksheet, ByVal definition As Variant)
    Dim scope As Object, entry As Object
    If sheet Is Nothing Then Set scope = book Else Set scope = sheet
    If UBound(definition) > 0 Then
        scope.Names.Add Name:=definition(0), RefersTo:="=" & definition(1), Visible:=False
        Exit Sub
    End If
    For Each entry In scope.Names
        If entry.Name = definition(0) Or _
            (Not sheet Is Nothing And entry.Name Like "*!" & definition(0)) Then
            entry.Delete
            Exit Sub
        End If
    Next entry
End Sub

' Takes off a result sheet what clearing its cells would leave.
Private Sub Strip(ByVal sheet As Worksheet)
    Dim i As Long
    If sheet.AutoFilterMode Then sheet.AutoFilterMode = False
    For i = sheet.ChartObjects.Count To 1 Step -1
        sheet.ChartObjects(i).Delete
    Next i
End Sub

' Gives a result sheet what copying cells does not bring, and answers how many charts it has.
' The layout is: filter, grid lines, frozen rows, frozen columns, landscape, scratch workbook,
' title rows, page breaks. Page set-up fails where there is no printer, which must not stop a run.
Private Function Dress(ByVal book As Workbook, ByVal sheet As Worksheet, _
    ByVal layout As Variant) As String
    Dim firstRow As Variant
    Dress = CStr(sheet.ChartObjects.Count)
    On Error Resume Next
    If layout(0) <> "" Then sheet.Range(layout(0)).AutoFilter
    If sheet.Visible = xlSheetVisible Then
        book.Activate
        sheet.Activate
        ActiveWindow.DisplayGridlines = (layout(1) = "1")
        ActiveWindow.FreezePanes = False
        ActiveWindow.ScrollRow = 1
        ActiveWindow.ScrollColumn = 1
        ActiveWindow.SplitRow = CLng(layout(2))
        ActiveWindow.SplitColumn = CLng(layout(3))
        If CLng(layout(2)) + CLng(layout(3)) > 0 Then ActiveWindow.FreezePanes = True
    End If
    sheet.PageSetup.Orientation = IIf(layout(4) = "1", xlLandscape, xlPortrait)
    sheet.PageSetup.PrintArea = Workbooks(layout(5)).Worksheets(sheet.Name).PageSetup.PrintArea
    sheet.PageSetup.PrintTitleRows = layout(6)
    sheet.ResetAllPageBreaks
    sheet.DisplayPageBreaks = False
    If layout(7) = "" Then Exit Function
    For Each firstRow In Split(layout(7), " ")
        sheet.HPageBreaks.Add sheet.Cells(CLng(firstRow), 1)
    Next firstRow
End Function

' Charts that came with copied cells still read the scratch workbook, whose sheets have the same
' names. Point them at this one; failing that, let them keep their figures without a link.
Private Sub Relink(ByVal book As Workbook, ByVal scratch As Workbook)
    Dim links As Variant, link As Variant
    On Error Resume Next
    book.ChangeLink scratch.FullName, book.FullName, xlLinkTypeExcelLinks
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then Exit Sub
    For Each link In links
        If InStr(link, scratch.Name) > 0 Then book.BreakLink link, xlLinkTypeExcelLinks
    Next link
End Sub

' Each row of the scratch workbook's first sheet names a run of cells: the sheet to change, the
' scratch sheet that has the new values in the same place, the address, and a number format.
' It answers with a line for each sheet that lost a formula.
Private Function ApplyEdits(ByVal book As Workbook, ByVal scratch As Workbook) As String
    Dim runs As Variant, sheet As Worksheet, source As Range, target As Range
    Dim i As Long, j As Long, reported As String
    runs = scratch.Worksheets(1).UsedRange.Value
    For i = LBound(runs, 1) To UBound(runs, 1)
        Set sheet = book.Worksheets(CStr(runs(i, 1)))
        Set source = scratch.Worksheets(CStr(runs(i, 2))).Range(CStr(runs(i, 3)))
        Set target = sheet.Range(CStr(runs(i, 3)))
        If sheet.Name <> reported And HoldsFormula(target) Then
            reported = sheet.Name
            ApplyEdits = ApplyEdits & reported & vbTab & runs(i, 3) & vbLf
        End If
        If runs(i, 4) <> "keep" Then target.NumberFormat = runs(i, 4)
        If sheet.FilterMode Then
            ' An array written over filtered rows lands in the wrong ones.
            For j = 1 To target.Rows.Count
                target.Cells(j, 1).Value = source.Cells(j, 1).Value
            Next j
        Else
            target.Value = source.Value
        End If
    Next i
End Function

Private Function HoldsFormula(ByVal area As Range) As Boolean
    If IsNull(area.HasFormula) Then HoldsFormula = True Else HoldsFormula = area.HasFormula
End Function

Private Sub ShowSheet(ByVal book As Workbook, ByVal sheet As Worksheet)
    If sheet.Visible <> xlSheetVisible Then sheet.Visible = xlSheetVisible
    book.Activate
    sheet.Activate
    sheet.Range("A1").Select
End Sub
